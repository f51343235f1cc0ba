// Administering people: the local accounts, and the grid users of every identity provider.

#include "services/console/screens.hpp"
#include "services/core/identity/emergency.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/registry.hpp"
#include "services/sso/sign_on.hpp"

namespace gaards::console {
namespace {

using dorian::AccountStatus;

Html people_search(const PageRequest& visit) {
  return visit.search({{"q", "Name, id or e-mail address"},
                       {.name = "status",
                        .label = "State",
                        .kind = Field::Kind::choice,
                        .choices = choices_of(enum_names(AccountStatus{}), "Any")}});
}

bool has_state_asked(const PageRequest& visit, AccountStatus status) {
  const auto& wanted = visit.asked("status");
  return wanted.empty() || wanted == name_of(status);
}

Html status_buttons(const PageRequest& visit, AccountStatus status, const Pairs& who) {
  if (status == AccountStatus::pending)
    return visit.button("approve", "Approve", who) + visit.button("reject", "Reject", who);
  if (status == AccountStatus::active) return visit.button("suspend", "Suspend", who);
  return status == AccountStatus::suspended ? visit.button("reinstate", "Reinstate", who) : Html();
}

Html show_accounts(PageRequest& visit) {
  const auto& core = visit.with.dorian.core;
  core.require(visit.caller, dorian::rule("findLocalUsers"));
  const Needle needle(visit.asked("q"));
  const auto found = identity::page_of<identity::LocalAccount>(
      core.store, visit.page_wanted(), [&](const auto&, const identity::LocalAccount& each) {
        const auto& contact = each.contact;
        return has_state_asked(visit, each.status) &&
               needle.is_in(
                   {each.user_id, contact.email, contact.first_name + " " + contact.last_name});
      });
  Rows rows;
  for (const auto& each : found.records) {
    const auto& contact = each.contact;
    rows.push_back({link("account", {{"id", each.user_id}}, each.user_id),
                    contact.first_name + " " + contact.last_name, contact.email,
                    badge(name_of(each.status)),
                    status_buttons(visit, each.status, {{"id", each.user_id}})});
  }
  return section(
      "", note("Those who have their password here.") + people_search(visit) +
              table({"User id", "Name", "E-mail", "State", ""}, rows, "There is no such account.") +
              visit.pager(found.next));
}

Html show_account(PageRequest& visit) {
  auto& dorian = visit.with.dorian;
  const auto [account, is_locked] = dorian.core.read(
      visit.caller, dorian::rule("findLocalUsers"), [&](const store::Reader& reader, const auto&) {
        auto found = identity::existing_local_account(reader, visit.asked("id"));
        const auto& login_guard = dorian.local_login.login_guard();
        const auto failures = login_guard.failures(reader, found.user_id);
        return std::pair(std::move(found), failures.locked_until > dorian.core.clock.now() ||
                                               login_guard.is_locked_for_good(failures));
      });
  visit.title = "Account " + account.user_id;
  std::vector<std::pair<std::string_view, Html>> entries{
      {"State", badge(name_of(account.status)) + " " + (is_locked ? badge("Locked") : Html())}};
  const auto labels = visit.with.sign_on.stack.application_fields();
  for (const auto& extra : account.extras) {
    const auto label = std::ranges::find(labels, extra.name, &sso::Detail::name);
    entries.emplace_back(label == labels.end() ? extra.name : label->value, extra.value);
  }
  auto fields = contact_fields(account.contact, true);
  fields.push_back({.name = "admin",
                    .label = "She administers the local accounts",
                    .kind = Field::Kind::box,
                    .value = account.role == dorian::LocalRole::administrator ? "on" : "",
                    .blamed_for = {"role"}});
  return section("", facts(entries) + status_buttons(visit, account.status, {}) +
                         (is_locked ? visit.button("unlock", "Unlock") : Html()) +
                         visit.button("revoke-all", "Revoke all she holds") +
                         visit.button("remove", "Remove")) +
         section("Details", visit.form("save", fields, html("<button>Save</button>")));
}

std::string revoked_text(const dorian::RevokedCredentials& revoked) {
  return fmt::format(
      "Her certificates ({}), sessions, delegations and grants are ended.{}", revoked.certificates,
      revoked.hosts.empty() ? "" : " Her hosts stay: " + join(revoked.hosts, ", ") + ".");
}

std::string warn_of_revoking_all(PageRequest& visit) {
  return fmt::format(
      "Every certificate, session, delegation and grant of {} will end. Whoever has her password "
      "can still log in, so have that changed first.",
      visit.maybe("identity").value_or(visit.text("id")));
}

std::string set_account_state(PageRequest& visit, const std::string& state) {
  visit.with.sign_on.commands.set_user(visit.caller, sso::Hook::usermod,
                                       {visit.text("id"), {{"status", state}}}, std::nullopt);
  return fmt::format("{} is {}.", visit.text("id"), state) + visit.unadministered_services();
}

std::vector<Action> account_actions() {
  return {
      {"approve",
       [](PageRequest& visit) {
         visit.with.sign_on.commands.approve(visit.caller, visit.text("id"));
         return visit.text("id") + " is approved, and can sign in.";
       }},
      {"reject",
       [](PageRequest& visit) {
         visit.with.dorian.local_accounts.update(
             visit.caller, {.user_id = visit.text("id"), .status = AccountStatus::rejected});
         return visit.text("id") + " is rejected.";
       },
       [](PageRequest& visit) { return fmt::format("{} will get no account.", visit.text("id")); }},
      {"suspend", [](PageRequest& visit) { return set_account_state(visit, "suspended"); },
       [](PageRequest& visit) {
         return fmt::format(
             "{} will be signed out everywhere, and unable to sign in until she is reinstated. {}",
             visit.text("id"),
             visit.is(Need::federation_admin)
                 ? "Her certificates and hosts are revoked for that time."
                 : "Her certificates stay valid, unless the federation's administrators suspend "
                   "her too.");
       }},
      {"reinstate", [](PageRequest& visit) { return set_account_state(visit, "active"); }},
      {"revoke-all",
       [](PageRequest& visit) {
         return revoked_text(
             revoke_local_user_credentials(visit.with.dorian.core, visit.caller, visit.text("id")));
       },
       warn_of_revoking_all},
      {"unlock",
       [](PageRequest& visit) {
         visit.with.dorian.local_accounts.unlock(visit.caller, visit.text("id"));
         return visit.text("id") + " is unlocked.";
       }},
      {"save",
       [](PageRequest& visit) -> std::string {
         using enum dorian::LocalRole;
         visit.with.dorian.local_accounts.update(
             visit.caller, {.user_id = visit.text("id"),
                            .contact = contact_given(visit),
                            .role = visit.posted.has("admin") ? administrator : non_administrator});
         return "The details are saved.";
       }},
      {"remove",
       [](PageRequest& visit) {
         visit.with.sign_on.commands.delete_user(visit.caller, visit.text("id"));
         visit.next = address_of("accounts");
         return visit.text("id") + " is removed.";
       },
       [](PageRequest& visit) {
         return fmt::format(
             "The account {} will be removed for good, and her certificates and hosts revoked. If "
             "it was ever approved, "
             "its user id is not given out again.",
             visit.text("id"));
       }}};
}

Html show_grid_users(PageRequest& visit) {
  const auto& core = visit.with.dorian.core;
  const auto admins = visit.with.dorian.grid_users.admins(visit.caller);
  const Needle needle(visit.asked("q"));
  const auto found = identity::page_of<identity::GridAccount>(
      core.store, visit.page_wanted(), [&](const auto&, const identity::GridAccount& each) {
        return has_state_asked(visit, each.status.value()) &&
               needle.is_in(
                   {each.identity.str(), each.email, each.first_name + " " + each.last_name});
      });
  Rows rows;
  for (const auto& each : found.records) {
    const Pairs who{{"identity", each.identity.str()}};
    const bool is_expired =
        core.store.read([&](const store::Reader& reader) { return core.is_expired(reader, each); });
    rows.push_back(
        {link("certificates", {{"q", each.identity.str()}}, each.identity.str()),
         html("{} {}<br><small>{}</small>", {each.first_name, each.last_name, each.email}),
         badge(is_expired ? "Lapsed" : name_of(each.status.value())),
         (is_expired ? visit.button("reinstate", "Renew", who) : Html()) +
             status_buttons(visit, each.status.value(), who) +
             (each.status == AccountStatus::active ? visit.button("revoke-all", "Revoke all", who)
                                                   : Html())});
  }
  Rows admin_rows;
  for (const auto& each : admins)
    admin_rows.push_back({Html(each.str()) + visit.state_badge(each.str()),
                          visit.button("demote", "Remove", {{"identity", each.str()}})});
  return section("", note("Everyone who has signed in, here or at an institution.") +
                         people_search(visit) +
                         table({"Identity", "Name", "State", ""}, rows, "There is no such user.") +
                         visit.pager(found.next)) +
         section("The federation's administrators",
                 table({"Identity", ""}, admin_rows, "") +
                     visit.drawer("Add an administrator", "promote",
                                  {{"identity", "Grid identity"}}, "Add"));
}

template <AccountStatus Status>
std::string set_grid_state(PageRequest& visit) {
  const auto& core = visit.with.dorian.core;
  const auto account = core.store.read([&](const store::Reader& reader) {
    return core.account_of(reader, GridIdentity(visit.text("identity")));
  });
  if (!account) throw Fault(bad_request, "There is no such user.");
  visit.with.dorian.grid_users.update(
      visit.caller, {.idp_id = account->idp_id, .user_id = account->user_id, .status = Status});
  return fmt::format("{} is {}.", account->identity.str(), lower_ascii(name_of(Status))) +
         visit.unadministered_services();
}

std::vector<Action> grid_user_actions() {
  return {
      {"approve", set_grid_state<AccountStatus::active>},
      {"reinstate", set_grid_state<AccountStatus::active>},
      {"reject", set_grid_state<AccountStatus::rejected>,
       [](PageRequest& visit) {
         return fmt::format("{} will never get a credential. This cannot be undone.",
                            visit.text("identity"));
       }},
      {"suspend", set_grid_state<AccountStatus::suspended>,
       [](PageRequest& visit) {
         return fmt::format(
             "{} will be signed out everywhere. Her certificates and hosts are revoked until she "
             "is reinstated.",
             visit.text("identity"));
       }},
      {"revoke-all",
       [](PageRequest& visit) {
         return revoked_text(revoke_grid_user_credentials(visit.with.dorian.core, visit.caller,
                                                          GridIdentity(visit.text("identity"))));
       },
       warn_of_revoking_all},
      {"promote",
       [](PageRequest& visit) {
         visit.with.dorian.grid_users.add_admin(visit.caller, GridIdentity(visit.text("identity")));
         return visit.text("identity") + " is an administrator.";
       }},
      {"demote",
       [](PageRequest& visit) {
         visit.with.dorian.grid_users.remove_admin(visit.caller,
                                                   GridIdentity(visit.text("identity")));
         return visit.text("identity") + " is no longer an administrator.";
       },
       [](PageRequest& visit) {
         return fmt::format("{} will no longer administer the federation.", visit.text("identity"));
       }}};
}

}  // namespace

void add_account_screens(const Services& /*with*/, Screens& screens) {
  screens.push_back({"accounts", "Local accounts", "People and hosts", Need::accounts_admin,
                     show_accounts, account_actions()});
  screens.push_back(
      {"account", "Account", "accounts", Need::accounts_admin, show_account, account_actions()});
  screens.push_back({"users", "Grid users", "People and hosts", Need::federation_admin,
                     show_grid_users, grid_user_actions()});
}

}  // namespace gaards::console
