#pragma once

#include "services/core/identity/core.hpp"

namespace gaards::identity {

/// The certificates that were issued to users.
class UserCertificates {
 public:
  explicit UserCertificates(const Core& core) : core_(core) {}

  std::vector<UserCertificate> find(const Caller& caller,
                                    const UserCertificateFilter& filter) const;
  void update(const Caller& caller, const UserCertificateUpdate& update) const;

  /// Deletes the record, and revokes the certificate, which could not be done afterwards.
  void remove(const Caller& caller, const std::string& decimal_serial) const;

  /// The caller's that have not ended, the latest to end first; and the revocation of one of those.
  std::vector<UserCertificateRecord> own(const Caller& caller) const;
  void revoke_own(const Caller& caller, std::int64_t serial) const;

 private:
  const Core& core_;
};

/// The work of `update`, for a caller who was found to be an administrator.
void update_user_certificate(const Core& core, Transaction& txn,
                             const UserCertificateUpdate& update, const std::string& reporter);
/// Throws InvalidUserCertificateFault if they are too long.
void check_notes(const std::string& notes);

}  // namespace gaards::identity
