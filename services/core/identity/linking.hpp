#pragma once

#include "services/core/identity/core.hpp"

// One person with several logins. A linked login keeps its own grid account, whose standing decides
// whether it can be used, and gives her the identity of her first.
namespace gaards::identity {

inline constexpr std::size_t most_logins = 10;

/// The account of her first login, if this one is linked to it.
std::optional<GridAccount> account_linked_to(const Reader& reader, const LoginName& login);

/// For a caller who has seen her log in just now with both. Throws PermissionDeniedFault if the
/// added identity administers something or owns a host, since nobody could use it afterwards.
/// `spend` uses up her proofs and names the identity to keep, which is returned. Call this first
/// in a transaction.
GridIdentity link_logins(const Core& core, Transaction& txn, const GridIdentity& added,
                         FunctionRef<GridIdentity(Transaction&)> spend);

/// Gives a linked login a person of its own again. The caller ends what it gave.
void part_login(const Core& core, Transaction& txn, const LoginName& login,
                const std::string& reporter);

/// Parts all the logins that are linked to hers, and returns their accounts.
std::vector<GridAccount> part_all_logins(const Core& core, Transaction& txn,
                                         const GridAccount& account, const std::string& reporter);

}  // namespace gaards::identity
