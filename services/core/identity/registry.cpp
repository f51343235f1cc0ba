#include "services/core/identity/registry.hpp"

#include <algorithm>

#include "services/core/identity/acceptance.hpp"
#include "services/core/identity/federations.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/standing.hpp"

namespace gaards::identity {

GridIdentity Registry::set_up(const Application& administrator,
                              const std::string& provider_name) const {
  const auto& settings = core.settings;
  const auto& user_id = administrator.user_id;
  const auto& contact = administrator.contact;
  check_user_id(user_id, settings.shortest_user_id, settings.longest_user_id);
  const auto hash = hash_new_password(settings, user_id, administrator.password);
  return core.store.write([&](Transaction& txn) {
    IdpRecord idp;
    idp.id = tables::idp_ids.next(txn);
    if (idp.id != own_idp_id) throw Error("Dorian is set up already");
    idp.name = idp.display_name = provider_name;
    idp.status = IdpStatus::active;
    idp.policy_class = auto_approval_class;
    idp.methods = {AuthenticationMethod::password};
    idp.attributes = {};
    set_idp_certificates(txn, idp, {core.installation.asserter.certificate()});
    tables::idps.put(txn, idp, idp.id);
    tables::idp_names.put(txn, idp.id, fold(idp.name));

    save_local_account(txn, {user_id,
                             contact,
                             AccountStatus::active,
                             LocalRole::administrator,
                             hash,
                             {},
                             core.clock.now()});
    auto account = create_grid_account(
        core, txn, idp, {user_id, contact.first_name, contact.last_name, contact.email});
    account.status = AccountStatus::active;
    save_grid_account(txn, account);
    federation_admins.add(txn, account.identity);
    core.federation_audit.record(txn, {"AdminAdded", account.identity.str(),
                                       std::string(system_reporter), "The first administrator."});
    return account.identity;
  });
}

void Registry::start() const {
  core.store.write([&](Transaction& txn) {
    auto idp = tables::idps.get(txn, own_idp_id);
    idp.service_url = core.installation.url;
    set_idp_certificates(txn, idp, {core.installation.asserter.certificate()});
    tables::idps.put(txn, idp, idp.id);
    const std::string system(system_reporter);
    core.federation_audit.record(
        txn, {"SystemStartup", system, system, "Started, version " GAARDS_VERSION "."});
  });
}

void Registry::tidy() const {
  prune_spent_assertions(core);
  local_login.login_guard().prune();
}

std::vector<AuditRecord> Registry::federation_audit(const Caller& caller,
                                                    const AuditFilter& filter) const {
  core.require(caller, rule("performFederationAudit"));
  return core.federation_audit.search(filter);
}

std::vector<AuditRecord> Registry::local_audit(const Caller& caller,
                                               const AuditFilter& filter) const {
  core.require(caller, rule("performIdentityProviderAudit"));
  return core.local_audit.search(filter);
}

std::vector<InactiveIdentity> Registry::inactive(
    const Caller& caller, const std::vector<GridIdentity>& identities) const {
  return core.read(caller, rule("findInactiveIdentities"), [&](const Reader& reader, const Actor&) {
    if (identities.size() > most_identities_asked)
      throw Fault(bad_request, "A call may ask about at most {} identities.",
                  most_identities_asked);
    return inactive_among(reader, identities);
  });
}

std::vector<std::string> Registry::services_without_administrator(const Caller& caller) const {
  return core.read(caller, rule("getServicesWithoutAdministrator"),
                   [&](const Reader& reader, const Actor&) {
                     std::vector<std::string> found;
                     for (const auto& [name, administrators] : core.other_services) {
                       if (!can_any_act(reader, administrators(reader))) found.push_back(name);
                     }
                     return found;
                   });
}

std::vector<Notice> Registry::expiring(const Caller& caller, Duration within) const {
  auto notices = core.read(caller, rule("findExpiring"), [&](const Reader& reader, const Actor&) {
    std::vector<Notice> due;
    const auto note = [&, horizon = core.clock.now() + within](Notice notice) {
      if (notice.time <= horizon) due.push_back(std::move(notice));
    };
    for (const auto& [id, state, credential] : core.installation.authorities) {
      note({"ca", credential.certificate().subject().slash_form(), credential.not_after(),
            fmt::format("The {} CA.", name_of(state))});
    }
    for (const auto& idp : tables::idps.all(reader)) {
      if (const auto end = trusted_until(idp))
        note({"idp", idp.name, *end,
              idp.connection.is_from_metadata ? "Its metadata." : "Its signing certificate."});
    }
    for (const auto& each : federations(reader)) {
      if (each.valid_until && (each.url.empty() || !each.problem.empty()))
        note({"federation", each.name, *each.valid_until, "Its metadata. " + each.problem});
    }
    tables::hosts.each(reader, [&](auto /*key*/, const HostRecord& host) {
      if (host.status != HostStatus::active || !host.issued) return;
      note({"host", host.host, host.issued->not_after,
            fmt::format("Record {}, of {}.", host.id, host.owner.str())});
    });
    tables::grid_accounts.each(reader, [&](auto /*key*/, const GridAccount& user) {
      if (user.status != AccountStatus::active || !user.credential_end ||
          core.installation.policy_of(tables::idps.get(reader, user.idp_id)).renewal() !=
              Renewal::manual) {
        return;
      }
      note({"user", user.identity.str(), *user.credential_end, "Her long-term credential."});
    });
    return due;
  });
  std::ranges::stable_sort(notices, {}, &Notice::time);
  return notices;
}

}  // namespace gaards::identity
