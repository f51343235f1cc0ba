#pragma once

#include "services/core/identity/core.hpp"

// The credential that Dorian keeps for a user under a renewal policy, to sign her proxies with.
// Its key is sealed in the store, and never leaves the server.
namespace gaards::identity {

/// A new key, which takes too long to make inside a transaction and is seldom needed.
class SpareKey {
 public:
  struct Missing : std::exception {};

  /// Ends the transaction, for with_spare_key to run it again, if there is no key yet.
  const x509::Key& get() const {
    if (!key_) throw Missing();
    return *key_;
  }

  void make() { key_ = x509::Key::generate_rsa(); }

 private:
  std::optional<x509::Key> key_;
};

template <class Step>
auto with_spare_key(const Step& step) {
  SpareKey spare;
  try {
    return step(spare);
  } catch (const SpareKey::Missing&) {
    spare.make();
    return step(spare);
  }
}

/// Replaces her credential, and saves the account with its new end.
void renew_credential(const Core& core, Transaction& txn, GridAccount& account,
                      const SpareKey& spare, const std::string& reporter);

/// Her credential, ready to sign with. One from a former CA is signed anew, to the same end.
x509::Credential open_credential(const Core& core, Transaction& txn, const GridAccount& account);

/// Ends her credential now, if this is its certificate.
void drop_credential_if(const Core& core, Transaction& txn, const GridIdentity& identity,
                        std::int64_t serial);

}  // namespace gaards::identity
