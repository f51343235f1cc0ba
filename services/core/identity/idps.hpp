#pragma once

#include "services/core/identity/core.hpp"

namespace gaards::identity {

/// The identity providers whose assertions Dorian accepts.
class Idps {
 public:
  explicit Idps(const Core& core) : core_(core) {}

  std::vector<IdpRecord> all(const Caller& caller) const;
  std::vector<IdpRecord> published() const;
  std::vector<UserPolicyName> policies(const Caller& caller) const;

  IdpRecord add(const Caller& caller, const TrustedIdp& given) const;
  void update(const Caller& caller, const TrustedIdp& given) const;
  void remove(const Caller& caller, std::int64_t id) const;

  bool is_published(const Caller& caller, std::int64_t id) const;
  void set_published(const Caller& caller, std::int64_t id, bool published) const;

 private:
  void apply(Transaction& txn, IdpRecord& idp, const TrustedIdp& given, Changes& changes) const;
  void take_certificate(Transaction& txn, IdpRecord& idp, const TrustedIdp& given,
                        Changes& changes) const;

  const Core& core_;
};

/// Gives a provider a certificate, and keeps the index of keys in step. Throws an Error if
/// another provider has the same key.
void set_idp_certificate(Transaction& txn, IdpRecord& idp, const x509::Certificate& certificate);

}  // namespace gaards::identity
