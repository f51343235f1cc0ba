#pragma once

#include "services/core/identity/core.hpp"

// What Dorian keeps so that a suspension or a new password ends a user's single sign-on sessions,
// and their credentials, in the same transaction.
namespace gaards::identity {

/// A number that changes whenever her sessions must end, so that reinstating her revives none.
std::int64_t standing_of(const Reader& reader, const GridIdentity& identity);

void end_sessions(const Core& core, Transaction& txn, const GridIdentity& identity);
void end_sessions_of_local(const Core& core, Transaction& txn, const std::string& user_id);

/// Why someone may not act now, if her identity is or was one of Dorian's users'.
std::optional<std::string> objection_to_user(const Core& core, const Reader& reader,
                                             const GridIdentity& identity);

/// A certificate of hers for one session's key. It is revoked when that session ends.
x509::Certificate certify_session(const Core& core, Transaction& txn, const GridIdentity& identity,
                                  const x509::Key& key, Time end);
void withdraw_session_certificate(const Core& core, Transaction& txn, const GridIdentity& identity,
                                  std::int64_t serial);

}  // namespace gaards::identity
