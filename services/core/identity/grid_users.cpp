#include "services/core/identity/grid_users.hpp"

#include "services/core/identity/emergency.hpp"
#include "services/core/identity/hosts.hpp"
#include "services/core/identity/linking.hpp"
#include "services/core/identity/long_term.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/people.hpp"
#include "services/core/identity/revocation.hpp"
#include "services/core/identity/sessions.hpp"

namespace gaards::identity {
namespace {

GridAccount existing_grid_account(const Reader& reader, const GridUser& key) {
  auto account = tables::grid_accounts.find(reader, key.idp_id, fold(key.user_id));
  if (!account) {
    throw Fault(invalid_user, "The identity provider {} has no grid user {}.", key.idp_id,
                quote(key.user_id));
  }
  return *account;
}

void check_transition(AccountStatus from, AccountStatus to) {
  const bool allowed = from == to || from == AccountStatus::pending ||
                       (from != AccountStatus::rejected &&
                        (to == AccountStatus::active || to == AccountStatus::suspended));
  if (!allowed)
    throw Fault(invalid_user, "A grid account cannot go from {} to {}.", name_of(from),
                name_of(to));
}

void drop_admin(const Core& core, Transaction& txn, const GridIdentity& identity,
                const std::string& reporter) {
  if (!federation_admins.has(txn, identity)) return;
  federation_admins.remove(txn, identity);
  core.federation_audit.record(
      txn, {"AdminRemoved", identity.str(), reporter, "No longer an administrator."});
}

}  // namespace

void save_grid_account(Transaction& txn, const GridAccount& account) {
  tables::grid_accounts.put(txn, account, account.idp_id, fold(account.user_id));
  // Dorian's own provider repeats whatever address she typed, so her local account speaks for that.
  const auto login = account.login();
  if (account.idp_id != own_idp_id) {
    note_login(txn, login, account.is_address_unproven ? "" : account.email);
  } else if (!person_with(txn, login)) {
    note_login(txn, login, "");
  }
}

GridAccount create_grid_account(const Core& core, Transaction& txn, const IdpRecord& idp,
                                const saml::Person& person, bool is_address_unproven) {
  const auto forms = identities_in_each_form(core.installation.prefix(), idp, person.user_id);
  const auto& identity = forms.at(static_cast<std::size_t>(core.settings.identity_form));
  for (const auto& possible : forms) {
    if (tables::identities.has(txn, fold(possible.str()))) {
      throw Fault(permission_denied,
                  "The grid account of {} was removed, and its identity is not given out again.",
                  quote(person.user_id));
    }
  }
  GridAccount account{{idp.id, person.user_id, identity, person.first_name, person.last_name,
                       person.email, AccountStatus::pending},
                      {},
                      core.clock.now(),
                      is_address_unproven};
  save_grid_account(txn, account);
  tables::identities.put(txn, {idp.id, person.user_id}, fold(identity.str()));
  core.federation_audit.record(
      txn, {"AccountCreated", identity.str(), std::string(system_reporter),
            fmt::format("Created for {} of {}.", quote(person.user_id), quote(idp.name))});
  return account;
}

void apply_approval_policy(const Core& core, Transaction& txn, GridAccount& account) {
  const auto& policy = core.installation.policy_of(tables::idps.get(txn, account.idp_id));
  if (account.status != AccountStatus::pending || !policy.approves(account)) return;
  account.status = AccountStatus::active;
  save_grid_account(txn, account);
  core.federation_audit.record(
      txn, {"AccountUpdated", account.identity.str(), std::string(system_reporter),
            "Approved by its provider's policy."});
}

void remove_grid_account(const Core& core, Transaction& txn, const GridAccount& account,
                         const std::string& reporter) {
  const auto& identity = account.identity;
  if (account_linked_to(txn, account.login())) {
    revoke_through_link(core, txn, account.login());
    part_login(core, txn, account.login(), reporter);
  }
  // It was the person who was to go, so her other logins must not let her back in by themselves.
  for (auto& other : part_all_logins(core, txn, account, reporter)) {
    other.status = AccountStatus::suspended;
    save_grid_account(txn, other);
    reconcile_user(core, txn, other);
    core.federation_audit.record(txn,
                                 {"AccountUpdated", other.identity.str(), reporter,
                                  "Suspended, as the account that it was linked to is removed."});
  }
  for (const auto& issued : tables::certificates_of.all(txn, identity)) {
    revoke(core, txn, issued);
    tables::certificates.erase(txn, issued.serial);
  }
  tables::certificates_of.erase_all(txn, identity);
  tables::long_term.erase(txn, identity);
  end_sessions(core, txn, identity);
  abandon_hosts(core, txn, identity, reporter);
  drop_admin(core, txn, identity, reporter);
  tables::grid_accounts.erase(txn, account.idp_id, fold(account.user_id));
  if (account.idp_id != own_idp_id) forget_login(txn, account.login());
  core.federation_audit.record(
      txn, {"AccountRemoved", identity.str(), reporter, "Removed, and its certificates revoked."});
}

std::vector<GridAccount> GridUsers::matching(const Reader& reader, const GridUser& filter) const {
  auto found = tables::grid_accounts.select(reader, [&](const GridAccount& user) {
    return (filter.idp_id <= 0 || filter.idp_id == user.idp_id) &&
           matches_like(user.user_id, filter.user_id) &&
           matches_like(user.identity.str(), filter.identity.str()) &&
           matches_like(user.email, filter.email) &&
           matches_like(user.first_name, filter.first_name) &&
           matches_like(user.last_name, filter.last_name);
  });
  for (auto& user : found) {
    if (core_.is_expired(reader, user)) user.status = AccountStatus::suspended;
  }
  std::erase_if(found,
                [&](const auto& user) { return filter.status && user.status != filter.status; });
  return found;
}

std::vector<GridAccount> GridUsers::find(const Caller& caller, const GridUser& filter) const {
  return core_.read(caller, rule("findGridUsers"),
                    [&](const Reader& reader, const Actor&) { return matching(reader, filter); });
}

std::vector<GridAccount> GridUsers::search(const Caller& caller,
                                           const UserSummary& criteria) const {
  return core_.read(caller, rule("userSearch"), [&](const Reader& reader, const Actor&) {
    auto found = matching(
        reader,
        {0, "", criteria.identity, criteria.first_name, criteria.last_name, criteria.email, {}});
    std::erase_if(found,
                  [&](const auto& user) { return core_.standing(reader, user).is_barred(); });
    return found;
  });
}

std::vector<GridIdentity> GridUsers::expired(const Caller& caller) const {
  return core_.read(caller, rule("getExpiredUsers"), [&](const Reader& reader, const Actor&) {
    std::vector<GridIdentity> identities;
    tables::grid_accounts.each(reader, [&](auto /*key*/, const GridAccount& user) {
      if (core_.is_expired(reader, user)) identities.push_back(user.identity);
    });
    return identities;
  });
}

void GridUsers::update(const Caller& caller, const GridUser& given) const {
  with_spare_key([&](SpareKey& spare) {
    core_.write(caller, rule("updateGridUser"), [&](Transaction& txn, const Actor& actor) {
      auto account = existing_grid_account(txn, given);
      if (!given.identity.empty() && given.identity != account.identity)
        throw Fault(invalid_user, "A grid identity cannot change.");
      if (given.status) check_transition(account.status.value(), *given.status);
      Changes changes;
      or_fault(invalid_user, "The user's details are refused", [&] {
        changes.text("first name", account.first_name, given.first_name);
        changes.text("last name", account.last_name, given.last_name);
        changes.text("e-mail address", account.email, given.email, check_email);
      });
      changes.choice("status", account.status, given.status);
      if (given.status && core_.is_expired(txn, account))
        renew_credential(core_, txn, account, spare, actor.reporter);
      save_grid_account(txn, account);
      core_.require_administrators_left(txn);
      reconcile_user(core_, txn, account);
      core_.federation_audit.record(
          txn, {"AccountUpdated", account.identity.str(), actor.reporter, changes.summary()});
    });
  });
}

void GridUsers::renew(const Caller& caller, const GridIdentity& identity) const {
  with_spare_key([&](SpareKey& spare) {
    core_.write(caller, rule("renewGridUser"), [&](Transaction& txn, const Actor& actor) {
      auto account = core_.account_of(txn, identity);
      if (!account) throw Fault(invalid_user, "There is no grid user {}.", quote(identity.str()));
      const auto idp = tables::idps.get(txn, account->idp_id);
      if (core_.installation.policy_of(idp).renewal() == Renewal::no_credential) {
        throw Fault(invalid_user, "The user policy of {} keeps no long-term credential to renew.",
                    quote(idp.name));
      }
      if (account->status != AccountStatus::active || idp.status != IdpStatus::active) {
        throw Fault(invalid_user,
                    "Only an active user of an active identity provider can be renewed.");
      }
      renew_credential(core_, txn, *account, spare, actor.reporter);
    });
  });
}

void GridUsers::remove(const Caller& caller, const GridUser& given) const {
  core_.write(caller, rule("removeGridUser"), [&](Transaction& txn, const Actor& actor) {
    const auto account = existing_grid_account(txn, given);
    core_.require_others_administered_without(txn, {account});
    remove_grid_account(core_, txn, account, actor.reporter);
    core_.require_administrators_left(txn);
  });
}

std::vector<GridIdentity> GridUsers::admins(const Caller& caller) const {
  return core_.read(caller, rule("getAdmins"), [](const Reader& reader, const Actor&) {
    return federation_admins.holders(reader);
  });
}

void GridUsers::add_admin(const Caller& caller, const GridIdentity& identity) const {
  core_.write(caller, rule("addAdmin"), [&](Transaction& txn, const Actor& actor) {
    if (const auto objection = core_.standing(txn, identity).objection_to_role()) {
      throw Fault(permission_denied, "Only an active grid user can be an administrator. {}",
                  *objection);
    }
    if (federation_admins.has(txn, identity)) return;
    federation_admins.add(txn, identity);
    core_.federation_audit.record(
        txn, {"AdminAdded", identity.str(), actor.reporter, "Made an administrator."});
  });
}

void GridUsers::remove_admin(const Caller& caller, const GridIdentity& identity) const {
  core_.write(caller, rule("removeAdmin"), [&](Transaction& txn, const Actor& actor) {
    drop_admin(core_, txn, identity, actor.reporter);
    core_.require_administrators_left(txn);
  });
}

}  // namespace gaards::identity
