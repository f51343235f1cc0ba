#include "services/daemon/recovery.hpp"

#include "services/access/administration.hpp"
#include "services/cds/records.hpp"
#include "services/core/identity/emergency.hpp"
#include "services/core/identity/exchange.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/revocation.hpp"
#include "services/grouper/registry.hpp"
#include "services/gts/permissions.hpp"

namespace gaards::daemon {
namespace {

using namespace identity;

constexpr const char* by_operator = "By the operator, with gaardsd recover.";

void reinstate_own_provider(const Core& core, Transaction& txn) {
  auto idp = tables::idps.get(txn, own_idp_id);
  const auto before = store::encode(idp);
  idp.status = IdpStatus::active;
  idp.attributes = {};
  if (std::ranges::count(idp.methods, AuthenticationMethod::password) == 0)
    idp.methods.push_back(AuthenticationMethod::password);
  set_idp_certificate(txn, idp, core.installation.asserter.certificate());
  if (store::encode(idp) == before) return;
  tables::idps.put(txn, idp, idp.id);
  for (const auto& account : tables::grid_accounts.all(txn, own_idp_id))
    reconcile_user(core, txn, account);
  core.federation_audit.record(txn,
                               {"IdPUpdated", idp.name, std::string(system_reporter), by_operator});
}

GridIdentity recover_account(identity::Registry& service, Transaction& txn,
                             const Application& wanted, const std::string& hash) {
  const auto& core = service.core;
  const std::string system(system_reporter);
  const auto key = fold(wanted.user_id);
  const auto found = tables::local_accounts.find(txn, key);
  if (!found) require_unused_user_id(txn, wanted.user_id);
  auto local = found.value_or(LocalAccount{
      .user_id = wanted.user_id, .contact = wanted.contact, .created = core.clock.now()});
  local.status = AccountStatus::active;
  local.role = LocalRole::administrator;
  replace_password(core, txn, service.local_login.login_guard(), local, hash, system, by_operator);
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
  tables::admins.put(txn, account->identity, account->identity);
  core.federation_audit.record(txn, {"AdminAdded", account->identity.str(), system, by_operator});
  return account->identity;
}

}  // namespace

GridIdentity recover_administrator(Home& home, const std::string& user_id, const Secret& password,
                                   bool revokes_all) {
  const auto& settings = home.settings;
  check_user_id(user_id, settings.dorian.shortest_user_id, settings.dorian.longest_user_id);
  const auto hash = hash_new_password(settings.dorian, user_id, password);
  identity::Registry service(home.store, system_clock(), home.dorian_installation());
  auto identity = home.store.write([&](Transaction& txn) {
    auto recovered =
        recover_account(service, txn, {user_id, operator_contact(settings.host)}, hash);
    gts::grant(home.gts_core(), txn,
               {recovered, gts::Role::service_admin, std::string(gts::whole_service)},
               std::string(system_reporter));
    // A service that has yet to start takes the federation's administrators when it does.
    if (!cds::tables::admins.all(txn).empty()) cds::tables::admins.put(txn, recovered, recovered);
    access::reappoint(txn, recovered);
    if (revokes_all)
      revoke_credentials(service.core, txn, recovered,
                         {GridIdentity(std::string(system_reporter))});
    return recovered;
  });
  grouper::Registry(home.store, system_clock(), settings.grouper).set_up(identity);
  in_context("her account is ready, but she still cannot log in", [&] {
    service.local_login.log_in({.address = "gaardsd recover"}, {user_id, password});
    rehearse_login(service.core, user_id);
  });
  return identity;
}

}  // namespace gaards::daemon
