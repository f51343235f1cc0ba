#include "services/gts/permissions.hpp"

#include "gsi/x509/name.hpp"
#include "services/core/identity/standing.hpp"

namespace gaards::gts {
namespace {

std::string permission_key(const Permission& permission) {
  return tables::permissions.key(permission.role ? name_of(*permission.role) : "",
                                 fold(permission.authority.value_or("")), permission.identity);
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
    return tables::permissions.select(reader, [&](const Permission& held) {
      return (!filter.role || filter.role == held.role) &&
             matches_like(held.identity.str(), filter.identity.str()) &&
             matches_like(held.authority.value_or(""), filter.authority.value_or(""));
    });
  });
}

std::vector<GridIdentity> administrators(const Reader& reader) {
  std::vector<GridIdentity> found;
  for (const auto& held : tables::permissions.all(reader, name_of(Role::service_admin)))
    found.push_back(held.identity);
  return found;
}

void grant(const Core& core, Transaction& txn, const Permission& permission,
           const std::string& reporter) {
  txn.put(permission_key(permission), store::encode(permission));
  core.trail.record(
      txn, {"PermissionAdded", permission.identity.str(), reporter, permission_text(permission)});
}

void add_permission(const Core& core, const Caller& caller, const Permission& permission) {
  core.write(caller, rule("addPermission"), [&](Transaction& txn) {
    const auto whole = completed(txn, permission);
    if (txn.get(permission_key(whole)))
      throw Fault(illegal_permission, "This permission exists already.");
    grant(core, txn, whole, caller.label());
  });
}

void revoke_permission(const Core& core, const Caller& caller, const Permission& permission) {
  core.write(caller, rule("revokePermission"), [&](Transaction& txn) {
    const auto key = permission_key(permission);
    if (!txn.get(key)) {
      throw Fault(
          invalid_permission,
          "There is no such permission. Give its identity, role, and trusted authority or *.");
    }
    txn.erase(key);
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
  for (const auto role : {Role::authority_manager, Role::user})
    tables::permissions.erase_all(txn, name_of(role), fold(authority));
}

}  // namespace gaards::gts
