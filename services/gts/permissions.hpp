#pragma once

#include "services/gts/core.hpp"

namespace gaards::gts {

std::vector<Permission> find_permissions(const Core& core, const Caller& caller,
                                         const Permission& filter);
void add_permission(const Core& core, const Caller& caller, const Permission& permission);
void revoke_permission(const Core& core, const Caller& caller, const Permission& permission);

std::vector<GridIdentity> administrators(const Reader& reader);

/// Stores a permission that is complete and allowed.
void grant(const Core& core, Transaction& txn, const Permission& permission,
           const std::string& reporter);

/// Drops the permissions on a CA, so that they do not come back with its name.
void drop_permissions_on(Transaction& txn, const std::string& authority);

}  // namespace gaards::gts
