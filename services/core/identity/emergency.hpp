#pragma once

#include "services/core/identity/core.hpp"

// What an administrator does when a password or a key is in the wrong hands.
namespace gaards::identity {

/// Revokes a certificate for good, with or without a record of it. Its key, if that is known, is
/// not certified again.
RevokedCertificate revoke_certificate(const Core& core, const Caller& caller,
                                      const RevocationRequest& request);

/// Ends her certificates, sessions, grants and delegations, and the assertions that she has not
/// used yet. The logins that were linked to hers are parted from it, since a thief may have linked
/// his. Her account and her hosts stay as they are.
RevokedCredentials revoke_credentials(const Core& core, Transaction& txn,
                                      const GridIdentity& identity, const Caller& caller);
/// When a linked login is barred or parted: ends all that its person holds, since nothing tells
/// which of her logins got it. It does nothing for another login.
void revoke_through_link(const Core& core, Transaction& txn, const LoginName& login);

RevokedCredentials revoke_local_user_credentials(const Core& core, const Caller& caller,
                                                 const std::string& user_id);
RevokedCredentials revoke_grid_user_credentials(const Core& core, const Caller& caller,
                                                const GridIdentity& identity);

}  // namespace gaards::identity
