#include "services/core/identity/local_accounts.hpp"

#include "services/core/identity/grid_users.hpp"
#include "services/core/identity/inherited_hash.hpp"
#include "services/core/identity/local_login.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/people.hpp"
#include "services/core/identity/sessions.hpp"

namespace gaards::identity {
namespace {

constexpr std::pair<std::string_view, std::string Contact::*> required_contact_fields[] = {
    {"first name", &Contact::first_name},
    {"last name", &Contact::last_name},
    {"organization", &Contact::organization},
    {"address", &Contact::address},
    {"city", &Contact::city},
    {"zip code", &Contact::zipcode},
    {"phone number", &Contact::phone}};

void update_contact(Contact& stored, const Contact& given, Changes& changes, Shown shown) {
  or_fault(invalid_user_property, "The account's details are refused", [&] {
    changes.text("e-mail address", stored.email, given.email, check_email);
    for (const auto& [name, field] : required_contact_fields)
      changes.text(name, stored.*field, given.*field);
    changes.text("second address line", stored.address2, given.address2,
                 [](const std::string& line) { check_text("second address line", line); });
    changes.text("state", stored.state, given.state, check_state);

    const bool is_echo = shown == Shown::for_cagrid && !given.email.empty() &&
                         !given.last_name.empty() &&
                         given.country == country_for_cagrid(stored.country.value_or(""));
    if (!given.country.value_or("").empty() && !is_echo)
      changes.text("country", stored.country, given.country, check_country);
  });
}

Contact complete_contact(const Contact& given, Shown shown) {
  or_fault(invalid_user_property, "The account's details are refused", [&] {
    check_email(given.email);
    check_text("first name", given.first_name);
    check_text("last name", given.last_name);
    if (shown == Shown::truly) return;
    for (const auto& [name, field] : required_contact_fields) check_text(name, given.*field);
    check_text("state", given.state.value_or(""));
    check_text("country", given.country.value_or(""));
  });
  Contact contact;
  Changes unused;
  update_contact(contact, given, unused, Shown::truly);
  return contact;
}

bool matches(const LocalAccount& account, const LocalUserFilter& filter) {
  const auto& contact = account.contact;
  const auto& wanted = filter.contact;
  for (const auto& [name, field] : required_contact_fields) {
    if (!matches_like(contact.*field, wanted.*field)) return false;
  }
  const auto country = contact.country.value_or("");
  const auto wanted_country = wanted.country.value_or("");
  if (!matches_like(country, wanted_country) && country_for_cagrid(country) != wanted_country)
    return false;
  for (const auto field : {&Contact::address2, &Contact::state}) {
    if (!matches_like((contact.*field).value_or(""), (wanted.*field).value_or(""))) return false;
  }
  return matches_like(account.user_id, filter.user_id) &&
         matches_like(contact.email, wanted.email) &&
         filter.status.value_or(account.status) == account.status &&
         filter.role.value_or(account.role) == account.role;
}

Contact for_cagrid(Contact contact) {
  contact.country = country_for_cagrid(contact.country.value_or(""));
  return contact;
}

Account shown_account(const LocalAccount& account) {
  return {account.user_id, account.contact, account.status, account.role};
}

bool was_approved(AccountStatus status) {
  return status == AccountStatus::active || status == AccountStatus::suspended;
}

}  // namespace

LocalAccount existing_local_account(const Reader& reader, const std::string& user_id) {
  auto account = tables::local_accounts.find(reader, fold(user_id));
  if (!account) throw Fault(no_such_user, "There is no local account {}.", quote(user_id));
  return *account;
}

void require_unused_user_id(const Reader& reader, const std::string& user_id) {
  if (was_user_id_used(reader, user_id)) {
    throw Fault(invalid_user_property, at_field("user id"),
                "The user id {} is taken, or once was. Choose another.", quote(user_id));
  }
}

void save_local_account(Transaction& txn, const LocalAccount& account) {
  tables::local_accounts.put(txn, account, fold(account.user_id));
  note_login(txn, {own_idp_id, account.user_id},
             account.is_address_confirmed() ? account.contact.email : "");
  const GridIdentity holder(account.user_id);
  account.role == LocalRole::administrator ? local_admins.add(txn, holder)
                                           : local_admins.remove(txn, holder);
}

std::string applicant_text(const LocalAccount& account) {
  return account.status == AccountStatus::active
             ? "Your account is active, and you can log in."
             : "Your application waits for an administrator's approval.";
}

LocalAccount LocalAccounts::draft_account(const std::string& user_id,
                                          const Contact& contact) const {
  or_fault(invalid_user_property, "The user id is refused", [&] {
    check_user_id(user_id, core_.settings.shortest_user_id, core_.settings.longest_user_id);
  });
  return {.user_id = user_id,
          .contact = complete_contact(contact, Shown::truly),
          .status = AccountStatus::active,
          .created = core_.clock.now(),
          .confirmed_address = contact.email,
          .is_made_by_administrator = true};
}

LocalAccount LocalAccounts::draft_application(const Application& application,
                                              const std::vector<Extra>& extras, Shown shown) const {
  auto account = draft_account(application.user_id, application.contact);
  account.contact = complete_contact(application.contact, shown);
  core_.store.read([&](const Reader& reader) { require_unused_user_id(reader, account.user_id); });
  if (core_.settings.registration == Approval::manual) account.status = AccountStatus::pending;
  account.password_hash = hash_new_password(core_.settings, account.user_id, application.password);
  account.extras = extras;
  account.confirmed_address.clear();
  account.is_made_by_administrator = false;
  return account;
}

void LocalAccounts::insert(Transaction& txn, const LocalAccount& account,
                           const std::string& reporter, const std::string& how) const {
  require_unused_user_id(txn, account.user_id);
  save_local_account(txn, account);
  login_guard_.forget(txn, account.user_id);
  core_.local_audit.record(txn, {"Registration", account.user_id, reporter, how});
}

std::string LocalAccounts::register_user(const Application& application,
                                         const std::vector<Extra>& extras, Shown shown) const {
  const auto account = draft_application(application, extras, shown);
  core_.store.write([&](Transaction& txn) {
    insert(txn, account, std::string(system_reporter),
           fmt::format("Registered as {}.", name_of(account.status)));
  });
  return applicant_text(account);
}

bool LocalAccounts::exists(const std::string& user_id) const {
  return core_.store.read(
      [&](const Reader& reader) { return tables::local_accounts.has(reader, fold(user_id)); });
}

AccountProfile LocalAccounts::profile(const Caller& caller) const {
  return core_.read(caller, rule("getAccountProfile"),
                    [&](const Reader& reader, const Actor& actor) {
                      const auto account = existing_local_account(reader, actor.account.user_id);
                      return AccountProfile{account.user_id, for_cagrid(account.contact)};
                    });
}

void LocalAccounts::update_profile(const Caller& caller, const AccountProfile& profile,
                                   Shown shown) const {
  core_.write(caller, rule("updateAccountProfile"), [&](Transaction& txn, const Actor& actor) {
    if (core_.settings.profile_changes != Entrusted::owner) {
      throw Fault(permission_denied,
                  "Here an administrator changes an account's details, with updateLocalUser.");
    }
    if (fold(profile.user_id) != fold(actor.account.user_id))
      throw Fault(permission_denied, "You can change only your own profile.");
    auto account = existing_local_account(txn, profile.user_id);
    Changes changes;
    update_contact(account.contact, profile.contact, changes, shown);
    save_local_account(txn, account);
    core_.local_audit.record(
        txn, {"LocalAccountUpdated", account.user_id, actor.reporter, changes.summary()});
  });
}

LocalUser LocalAccounts::describe(const Reader& reader, const LocalAccount& account) const {
  const auto failures = login_guard_.failures(reader, account.user_id);
  auto status =
      failures.locked_until > core_.clock.now() ? PasswordStatus::locked : PasswordStatus::valid;
  if (login_guard_.is_locked_for_good(failures)) status = PasswordStatus::locked_until_changed;
  return {account.user_id,
          for_cagrid(account.contact),
          account.status,
          account.role,
          std::nullopt,
          {failures.consecutive, failures.total, failures.locked_until,
           account.password_hash.empty()         ? "None"
           : is_inherited(account.password_hash) ? "Inherited"
                                                 : "Argon2id",
           status}};
}

std::vector<LocalUser> LocalAccounts::find(const Caller& caller,
                                           const LocalUserFilter& filter) const {
  return core_.read(caller, rule("findLocalUsers"), [&](const Reader& reader, const Actor&) {
    std::vector<LocalUser> users;
    for (const auto& account :
         tables::local_accounts.select(reader, [&](const auto& a) { return matches(a, filter); })) {
      users.push_back(describe(reader, account));
    }
    return users;
  });
}

Account LocalAccounts::own_account(const Caller& caller) const {
  return core_.read(caller, rule("getOwnAccount"), [&](const Reader& reader, const Actor& actor) {
    return shown_account(existing_local_account(reader, actor.account.user_id));
  });
}

std::vector<Account> LocalAccounts::find_accounts(const Caller& caller,
                                                  const Account& filter) const {
  return core_.read(caller, rule("findAccounts"), [&](const Reader& reader, const Actor&) {
    std::vector<Account> found;
    tables::local_accounts.each(reader, [&](auto /*key*/, const LocalAccount& account) {
      if (matches(account, filter)) found.push_back(shown_account(account));
    });
    return found;
  });
}

void LocalAccounts::update(const Caller& caller, const LocalUser& update, Shown shown) const {
  std::string new_hash;
  if (update.password && !update.password->empty()) {
    core_.require(caller, rule("updateLocalUser"));
    new_hash = hash_new_password(core_.settings, update.user_id, *update.password);
  }
  core_.write(caller, rule("updateLocalUser"), [&](Transaction& txn, const Actor& actor) {
    auto account = existing_local_account(txn, update.user_id);
    if (update.status && was_approved(account.status) && !was_approved(*update.status)) {
      throw Fault(invalid_user_property,
                  "An approved account cannot become {}; suspend it instead.",
                  name_of(*update.status));
    }
    Changes changes;
    // Clients send back the whole account, and an address that only comes back is not vouched for.
    const auto& given = update.contact;
    if (!given.email.empty() && (given.email != account.contact.email || given.last_name.empty())) {
      if (given.email == account.contact.email && !account.is_address_confirmed())
        changes.note("the e-mail address to confirmed");
      account.confirmed_address = given.email;
    }
    update_contact(account.contact, given, changes, shown);
    changes.choice("status", account.status, update.status);
    changes.choice("role", account.role, update.role);
    if (!new_hash.empty()) {
      replace_password(core_, txn, login_guard_, account, new_hash, actor.reporter,
                       "Set by an administrator.");
      changes.note("the password");
    }
    if (account.status != AccountStatus::active) end_sessions_of_local(core_, txn, account.user_id);
    save_local_account(txn, account);
    core_.require_administrators_left(txn);
    core_.local_audit.record(
        txn, {"LocalAccountUpdated", account.user_id, actor.reporter, changes.summary()});
  });
}

void LocalAccounts::unlock(const Caller& caller, const std::string& user_id) const {
  core_.write(caller, rule("unlockUser"), [&](Transaction& txn, const Actor& actor) {
    const auto account = existing_local_account(txn, user_id);
    login_guard_.forget(txn, account.user_id);
    core_.local_audit.record(txn,
                             {"LocalAccountUpdated", account.user_id, actor.reporter, "Unlocked."});
  });
}

void LocalAccounts::remove(const Caller& caller, const std::string& user_id) const {
  core_.write(caller, rule("removeLocalUser"), [&](Transaction& txn, const Actor& actor) {
    if (const auto account = tables::local_accounts.find(txn, fold(user_id)))
      remove_in(txn, *account, actor, caller);
  });
}

void LocalAccounts::remove_in(Transaction& txn, const LocalAccount& account, const Actor& actor,
                              const Caller& caller) const {
  const auto key = fold(account.user_id);
  const auto grid = tables::grid_accounts.find(txn, own_idp_id, key);
  if (grid) core_.require_others_administered_without(txn, {*grid});
  tables::local_accounts.erase(txn, key);
  local_admins.remove(txn, GridIdentity(account.user_id));
  // Others may have granted rights to the identity of anyone who was once approved.
  if (was_approved(account.status)) tables::removed_user_ids.put(txn, true, key);
  login_guard_.forget(txn, account.user_id);
  core_.local_audit.record(txn,
                           {"LocalAccountRemoved", account.user_id, actor.reporter, "Removed."});
  if (grid) remove_grid_account(core_, txn, *grid, caller.label());
  forget_login(txn, {own_idp_id, account.user_id});
  core_.require_administrators_left(txn);
}

}  // namespace gaards::identity
