#pragma once

#include "services/core/identity/registry.hpp"

// What the operator does for an installation that nobody can administer.
namespace gaards::identity {

/// Makes or reinstates a local account, gives it this hash and both administrator roles, and mends
/// Dorian's own provider.
GridIdentity recover_account(Registry& registry, Transaction& txn, const Application& wanted,
                             const std::string& hash);

/// The user id of an administrator of the local accounts who may act, if there is one.
std::optional<std::string> active_local_administrator(const Reader& reader);

}  // namespace gaards::identity
