#pragma once

#include "services/core/identity/records.hpp"

// A person has one opaque id for good. Her logins point to it, and through them her grid identity
// and her e-mail addresses.
namespace gaards::identity {

/// Nothing if there is no such account.
std::optional<PersonRecord> person_with(const store::Reader& reader, const LoginName& login);

/// Follows a saved account: gives a new one a person, and keeps the index of names in step.
/// `address` is empty unless someone has vouched for it.
void note_login(store::Transaction& txn, const LoginName& login, const std::string& address);
PersonId new_person_id();
/// Makes it the last login of another person, or the first of a new one.
void move_login(store::Transaction& txn, const LoginName& login, const PersonId& to);

/// Follows a removed one. A person goes with her last login.
void forget_login(store::Transaction& txn, const LoginName& login);

}  // namespace gaards::identity
