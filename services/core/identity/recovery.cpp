#include "services/core/identity/recovery.hpp"

#include "services/core/identity/revocation.hpp"

namespace gaards::identity {
namespace {

constexpr const char* by_operator = "By the operator, with gaardsd recover.";

void reinstate_own_provider(const Core& core, Transaction& txn) {
  auto idp = tables::idps.get(txn, own_idp_id);
  const auto before = store::encode(idp);
  idp.status = IdpStatus::active;
  idp.attributes = {};
  if (std::ranges::count(idp.methods, AuthenticationMethod::password) == 0)
    idp.methods.push_back(AuthenticationMethod::password);
  set_idp_certificates(txn, idp, {core.installation.asserter.certificate()});
  if (store::encode(idp) == before) return;
  tables::idps.put(txn, idp, idp.id);
  for (const auto& account : tables::grid_accounts.all(txn, own_idp_id))
    reconcile_user(core, txn, account);
  core.federation_audit.record(txn,
                               {"IdPUpdated", idp.name, std::string(system_reporter), by_operator});
}

}  // namespace

GridIdentity recover_account(Registry& registry, Transaction& txn, const Application& wanted,
                             const std::string& hash) {
  const auto& core = registry.core;
  const std::string system(system_reporter);
  const auto key = fold(wanted.user_id);
  const auto found = tables::local_accounts.find(txn, key);
  if (!found) require_unused_user_id(txn, wanted.user_id);
  auto local = found.value_or(LocalAccount{
      .user_id = wanted.user_id, .contact = wanted.contact, .created = core.clock.now()});
  local.status = AccountStatus::active;
  local.role = LocalRole::administrator;
  replace_password(core, txn, registry.local_login.login_guard(), local, hash, system, by_operator);
  save_local_account(txn, local);

  reinstate_own_provider(core, txn);
  const auto& contact = local.contact;
  auto account = tables::grid_accounts.find(txn, own_idp_id, key);
  if (!account) {
    account =
        create_grid_account(core, txn, tables::idps.get(txn, own_idp_id),
                            {local.user_id, contact.first_name, contact.last_name, contact.email});
  }
  account->status = AccountStatus::active;
  save_grid_account(txn, *account);
  reconcile_user(core, txn, *account);
  federation_admins.add(txn, account->identity);
  core.federation_audit.record(txn, {"AdminAdded", account->identity.str(), system, by_operator});
  return account->identity;
}

}  // namespace gaards::identity
