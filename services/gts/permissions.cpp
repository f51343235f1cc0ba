#include "services/gts/permissions.hpp"

#include "gsi/x509/name.hpp"
#include "services/core/identity/standing.hpp"

namespace gaards::gts {
namespace {

/// It views the permission's text.
identity::RoleList list_for(const Permission& permission) {
  return holders_of(permission.role.value(), permission.authority.value());
}

std::string permission_text(const Permission& permission) {
  return fmt::format("{} on {}", name_of(permission.role.value_or(Role::user)),
                     permission.authority.value_or(""));
}

Permission completed(const Reader& reader, Permission permission) {
  auto name = permission.authority.value_or("");
  if (is_blank(name)) name = whole_service;
  if (name != whole_service) {
    const auto record = tables::authorities.find(reader, fold(x509::usual_comma_form(name)));
    if (!record) throw Fault(illegal_permission, "There is no trusted authority {}.", quote(name));
    name = record->name;
  }
  if (!permission.identity.str().starts_with('/') || has_controls(permission.identity.str())) {
    throw Fault(illegal_permission, "A permission needs a grid identity, such as /O=Grid/CN=name.");
  }
  if (!permission.role) throw Fault(illegal_permission, "A permission needs a role.");
  if ((permission.role == Role::service_admin) != (name == whole_service)) {
    throw Fault(illegal_permission,
                "TrustServiceAdmin is held on the whole service, and any other role on one trusted "
                "authority.");
  }
  permission.authority = name;
  return permission;
}

}  // namespace

std::vector<Permission> find_permissions(const Core& core, const Caller& caller,
                                         const Permission& filter) {
  return core.store.read([&](const Reader& reader) {
    Core::require(reader, caller, rule("findPermissions"));
    std::vector<Permission> found;
    for (const auto& held : identity::role_grants(reader, "gts")) {
      if ((!filter.role || name_of(*filter.role) == held.role) &&
          matches_like(held.holder, filter.identity.str()) &&
          matches_like(held.target, filter.authority.value_or("")))
        found.push_back({GridIdentity(held.holder), parse_enum<Role>(held.role), held.target});
    }
    return found;
  });
}

std::vector<GridIdentity> administrators(const Reader& reader) {
  return holders_of(Role::service_admin, whole_service).holders(reader);
}

void move_permissions_to_roles(Transaction& txn) {
  for (const auto& each : store::Table<Permission>("gts/permission/").take_all(txn))
    list_for(each).add(txn, each.identity);
}

void grant(const Core& core, Transaction& txn, const Permission& permission,
           const std::string& reporter) {
  list_for(permission).add(txn, permission.identity);
  core.trail.record(
      txn, {"PermissionAdded", permission.identity.str(), reporter, permission_text(permission)});
}

void add_permission(const Core& core, const Caller& caller, const Permission& permission) {
  core.write(caller, rule("addPermission"), [&](Transaction& txn) {
    const auto whole = completed(txn, permission);
    if (list_for(whole).has(txn, whole.identity))
      throw Fault(illegal_permission, "This permission exists already.");
    grant(core, txn, whole, caller.label());
  });
}

void revoke_permission(const Core& core, const Caller& caller, const Permission& permission) {
  core.write(caller, rule("revokePermission"), [&](Transaction& txn) {
    if (!permission.role || !permission.authority ||
        !list_for(permission).has(txn, permission.identity)) {
      throw Fault(
          invalid_permission,
          "There is no such permission. Give its identity, role, and trusted authority or *.");
    }
    list_for(permission).remove(txn, permission.identity);
    if (!identity::can_any_act(txn, administrators(txn))) {
      throw Fault(
          invalid_permission,
          "This would leave the trust service without an administrator. Appoint another first.");
    }
    core.trail.record(txn, {"PermissionRevoked", permission.identity.str(), caller.label(),
                            permission_text(permission)});
  });
}

void drop_permissions_on(Transaction& txn, const std::string& authority) {
  for (const auto role : {Role::authority_manager, Role::user}) {
    const auto list = holders_of(role, authority);
    for (const auto& holder : list.holders(txn)) list.remove(txn, holder);
  }
}

}  // namespace gaards::gts
