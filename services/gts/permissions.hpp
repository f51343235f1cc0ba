#pragma once

#include "services/core/identity/roles.hpp"
#include "services/gts/core.hpp"

namespace gaards::gts {

std::vector<Permission> find_permissions(const Core& core, const Caller& caller,
                                         const Permission& filter);
void add_permission(const Core& core, const Caller& caller, const Permission& permission);
void revoke_permission(const Core& core, const Caller& caller, const Permission& permission);

/// A permission is a role of the identity core.
inline identity::RoleList holders_of(Role role, std::string_view authority) {
  return {"gts", name_of(role), authority};
}
std::vector<GridIdentity> administrators(const Reader& reader);
/// From store format 1, in which they had a table of their own.
void move_permissions_to_roles(Transaction& txn);

/// Stores a permission that is complete and allowed.
void grant(const Core& core, Transaction& txn, const Permission& permission,
           const std::string& reporter);

/// Drops the permissions on a CA, so that they do not come back with its name.
void drop_permissions_on(Transaction& txn, const std::string& authority);

}  // namespace gaards::gts
