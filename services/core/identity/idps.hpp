#pragma once

#include "services/core/identity/core.hpp"
#include "services/core/identity/signing_keys.hpp"

namespace gaards::identity {

/// The identity providers whose assertions Dorian accepts.
class Idps {
 public:
  explicit Idps(const Core& core) : core_(core) {}

  std::vector<IdpRecord> all(const Caller& caller) const;
  std::vector<IdpRecord> published() const;
  std::vector<UserPolicyName> policies(const Caller& caller) const;

  /// With a connection, the given certificate counts only as that of an OpenID provider, which
  /// needs one for caGrid's clients.
  IdpRecord add(const Caller& caller, const TrustedIdp& given,
                const std::optional<Connection>& connection = {}) const;
  void update(const Caller& caller, const TrustedIdp& given,
              const std::optional<Connection>& connection = {}) const;
  /// After a refresh. It does nothing if an administrator has changed the connection meanwhile.
  void renew(const IdpRecord& before, const Connection& connection) const;
  void remove(const Caller& caller, std::int64_t id) const;

  bool is_published(const Caller& caller, std::int64_t id) const;
  void set_published(const Caller& caller, std::int64_t id, bool published) const;

 private:
  void apply(Transaction& txn, IdpRecord& idp, const TrustedIdp& given,
             const std::optional<Connection>& connection, Changes& changes) const;
  void take_connection(Transaction& txn, IdpRecord& idp, const Connection& connection,
                       Changes& changes) const;
  void require_usable(const std::vector<x509::Certificate>& given, const IdpRecord& idp) const;
  void take_certificate(Transaction& txn, IdpRecord& idp, const TrustedIdp& given,
                        Changes& changes) const;

  const Core& core_;
};

/// Throws InvalidTrustedIdPFault.
IdpRecord existing_idp(const Reader& reader, std::int64_t id);

/// One that takes any way of logging in and the usual attributes.
TrustedIdp usual_provider();

}  // namespace gaards::identity
