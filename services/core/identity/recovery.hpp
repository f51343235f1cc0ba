#pragma once

#include "services/core/identity/registry.hpp"

// What the operator does for an installation that nobody can administer.
namespace gaards::identity {

/// Makes or reinstates a local account, gives it this hash and both administrator roles, and mends
/// Dorian's own provider.
GridIdentity recover_account(Registry& registry, Transaction& txn, const Application& wanted,
                             const std::string& hash);

}  // namespace gaards::identity
