#pragma once

#include "services/core/identity/core.hpp"

// What Dorian keeps so that a suspension or a new password ends a user's single sign-on sessions,
// and their credentials, in the same transaction.
namespace gaards::identity {

/// Moves her on to the next generation.
void end_sessions(const Core& core, Transaction& txn, const GridIdentity& identity);
void end_sessions_of_local(const Core& core, Transaction& txn, const std::string& user_id);

/// Whether that has happened after this revision of the store, or it is too long ago to tell.
bool sessions_ended_since(const Reader& reader, const GridIdentity& identity,
                          std::int64_t revision);

/// What a store::Watch looks at to learn of that.
std::string generations_prefix();

/// A certificate of hers for one session's key. It is revoked when that session ends.
x509::Certificate certify_session(const Core& core, Transaction& txn, const GridIdentity& identity,
                                  const x509::Key& key, Time end);
void withdraw_session_certificate(const Core& core, Transaction& txn, const GridIdentity& identity,
                                  std::int64_t serial);

}  // namespace gaards::identity
