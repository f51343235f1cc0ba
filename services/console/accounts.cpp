// Administering people: the local accounts, and the grid users of every identity provider.

#include "services/people/accounts.hpp"
#include "services/console/screens.hpp"
#include "services/core/identity/emergency.hpp"
#include "services/core/identity/finding.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/registry.hpp"
#include "services/sso/sign_on.hpp"

namespace gaards::console {
namespace {

using dorian::AccountStatus;

Html people_search(const PageRequest& request) {
  return request.search({{"q", "Name, id or e-mail address"},
                         {.name = "status",
                          .label = "State",
                          .kind = Field::Kind::choice,
                          .choices = choices_of(enum_names(AccountStatus{}), "Any")}});
}

bool has_state_asked(const PageRequest& request, AccountStatus status) {
  const auto& wanted = request.asked("status");
  return wanted.empty() || wanted == name_of(status);
}

Html status_buttons(const PageRequest& request, AccountStatus status, const Pairs& who) {
  if (status == AccountStatus::pending)
    return request.button("approve", "Approve", who) + request.button("reject", "Reject", who);
  if (status == AccountStatus::active) return request.button("suspend", "Suspend", who);
  return status == AccountStatus::suspended ? request.button("reinstate", "Reinstate", who)
                                            : Html();
}

std::string identity_if_approved(const identity::Core& core,
                                 const identity::LocalAccount& account) {
  if (account.status != AccountStatus::active && account.status != AccountStatus::suspended)
    return "";
  return core.store.read([&](const store::Reader& reader) {
    return identity_of(core, reader, {identity::own_idp_id, account.user_id}).str();
  });
}

Html show_accounts(PageRequest& request) {
  const auto& core = request.with.dorian.core;
  core.require(request.caller, dorian::rule("findLocalUsers"));
  const Needle needle(request.asked("q"));
  const auto found = identity::page_of<identity::LocalAccount>(
      core.store, request.page_wanted(), [&](const auto&, const identity::LocalAccount& each) {
        const auto& contact = each.contact;
        return has_state_asked(request, each.status) &&
               needle.is_in({each.user_id, contact.email, full_name(contact)});
      });
  Rows rows;
  for (const auto& each : found.records) {
    const auto& contact = each.contact;
    rows.push_back({link("account", {{"id", each.user_id}}, each.user_id) +
                        html("<br><small>{}</small>", {identity_if_approved(core, each)}),
                    full_name(contact), contact.email, badge(name_of(each.status)),
                    status_buttons(request, each.status, {{"id", each.user_id}})});
  }
  return section(
      "", note("Those who have their password here.") + people_search(request) +
              table({"User id", "Name", "E-mail", "State", ""}, rows, "There is no such account.") +
              request.pager(found.next) + new_account_forms(request));
}

Html show_account(PageRequest& request) {
  auto& dorian = request.with.dorian;
  const auto [account, is_locked] = dorian.core.read(
      request.caller, dorian::rule("findLocalUsers"),
      [&](const store::Reader& reader, const auto&) {
        auto found = identity::existing_local_account(reader, request.asked("id"));
        const auto& login_guard = dorian.local_login.login_guard();
        const auto failures = login_guard.failures(reader, found.user_id);
        return std::pair(std::move(found), failures.locked_until > dorian.core.clock.now() ||
                                               login_guard.is_locked_for_good(failures));
      });
  request.title = "Account " + account.user_id;
  std::vector<std::pair<std::string_view, Html>> entries{
      {"State", badge(name_of(account.status)) + " " + (is_locked ? badge("Locked") : Html())}};
  if (const auto identity = identity_if_approved(dorian.core, account); !identity.empty())
    entries.emplace_back("Person", link("person", {{"name", identity}}, identity));
  entries.emplace_back(
      "E-mail address",
      account.is_address_confirmed()
          ? Html("Confirmed")
          : html("Not confirmed, so it does not name her {}",
                 {request.button("vouch", "Vouch for it", {{"email", account.contact.email}})}));
  if (account.password_hash.empty()) entries.emplace_back("Password", "None yet");
  const auto labels = request.with.sign_on.stack.application_fields();
  for (const auto& extra : account.extras) {
    const auto label = std::ranges::find(labels, extra.name, &sso::Detail::name);
    entries.emplace_back(label == labels.end() ? extra.name : label->value, extra.value);
  }
  auto fields = contact_fields(account.contact);
  fields.push_back({.name = "admin",
                    .label = "She administers the local accounts",
                    .kind = Field::Kind::box,
                    .value = account.role == dorian::LocalRole::administrator ? "on" : "",
                    .blamed_for = {"role"}});
  return section("", facts(entries) + status_buttons(request, account.status, {}) +
                         (is_locked ? request.button("unlock", "Unlock") : Html()) +
                         (request.with.people.sends_mail()
                              ? request.button("send-link", "Send a password link")
                              : Html()) +
                         request.button("revoke-all", "Revoke all she holds") +
                         request.button("remove", "Remove")) +
         section("Details",
                 request.form("save", fields, html("<button>Save</button>")) +
                     request.drawer("Set her password", "password",
                                    {{"password", "New password", Field::Kind::new_password}},
                                    "Set it"));
}

std::string revoked_text(const dorian::RevokedCredentials& revoked) {
  return fmt::format(
      "Her certificates ({}), sessions, delegations and grants are ended.{}", revoked.certificates,
      revoked.hosts.empty() ? "" : " Her hosts stay: " + join(revoked.hosts, ", ") + ".");
}

std::string warn_of_revoking_all(PageRequest& request) {
  return fmt::format(
      "Every certificate, session, delegation and grant of {} will end. Whoever has her password "
      "can still log in, so have that changed first.",
      request.maybe("identity").value_or(request.text("id")));
}

std::string set_account_state(PageRequest& request, const std::string& state) {
  request.with.sign_on.commands.set_user(request.caller, sso::Hook::usermod,
                                         {request.text("id"), {{"status", state}}}, std::nullopt);
  return fmt::format("{} is {}.", request.text("id"), state) + request.unadministered_services();
}

std::vector<Action> account_actions() {
  return {
      {"approve",
       [](PageRequest& request) {
         request.with.sign_on.commands.approve(request.caller, request.text("id"));
         return request.text("id") + " is approved, and can sign in.";
       }},
      {"reject",
       [](PageRequest& request) {
         request.with.dorian.local_accounts.update(
             request.caller, {.user_id = request.text("id"), .status = AccountStatus::rejected});
         return request.text("id") + " is rejected.";
       },
       [](PageRequest& request) {
         return fmt::format("{} will get no account.", request.text("id"));
       }},
      {"suspend", [](PageRequest& request) { return set_account_state(request, "suspended"); },
       [](PageRequest& request) {
         return fmt::format(
             "{} will be signed out everywhere, and unable to sign in until she is reinstated. {}",
             request.text("id"),
             request.is(Need::federation_admin)
                 ? "Her certificates and hosts are revoked for that time."
                 : "Her certificates stay valid, unless the federation's administrators suspend "
                   "her too.");
       }},
      {"reinstate", [](PageRequest& request) { return set_account_state(request, "active"); }},
      {"revoke-all",
       [](PageRequest& request) {
         return revoked_text(revoke_local_user_credentials(request.with.dorian.core, request.caller,
                                                           request.text("id")));
       },
       warn_of_revoking_all},
      {"send-link",
       [](PageRequest& request) -> std::string {
         people::send_password_link(request.with.people, request.caller, request.text("id"));
         return "A link is on its way to her address.";
       }},
      {"password",
       [](PageRequest& request) -> std::string {
         request.with.sign_on.commands.set_user(request.caller, sso::Hook::usermod,
                                                {request.text("id"), {}},
                                                request.secret("password"));
         return "Her password is set, and her sessions have ended.";
       }},
      {"vouch",
       [](PageRequest& request) {
         request.with.dorian.local_accounts.update(
             request.caller,
             {.user_id = request.text("id"), .contact = {.email = request.text("email")}});
         return request.text("email") + " now names her.";
       }},
      {"unlock",
       [](PageRequest& request) {
         request.with.dorian.local_accounts.unlock(request.caller, request.text("id"));
         return request.text("id") + " is unlocked.";
       }},
      {"save",
       [](PageRequest& request) -> std::string {
         using enum dorian::LocalRole;
         request.with.dorian.local_accounts.update(
             request.caller,
             {.user_id = request.text("id"),
              .contact = contact_given(request),
              .role = request.posted.has("admin") ? administrator : non_administrator});
         return "The details are saved.";
       }},
      {"remove",
       [](PageRequest& request) {
         request.with.sign_on.commands.delete_user(request.caller, request.text("id"));
         request.next = address_of("accounts");
         return request.text("id") + " is removed.";
       },
       [](PageRequest& request) {
         return fmt::format(
             "The account {} will be removed for good, and her certificates and hosts revoked. If "
             "it was ever approved, "
             "its user id is not given out again.",
             request.text("id"));
       }}};
}

Html show_grid_users(PageRequest& request) {
  const auto& core = request.with.dorian.core;
  const auto admins = request.with.dorian.grid_users.admins(request.caller);
  const Needle needle(request.asked("q"));
  const auto found = identity::page_of<identity::GridAccount>(
      core.store, request.page_wanted(), [&](const auto&, const identity::GridAccount& each) {
        return has_state_asked(request, each.status.value()) &&
               needle.is_in({each.identity.str(), each.email, full_name(each)});
      });
  Rows rows;
  for (const auto& each : found.records) {
    const Pairs who{{"identity", each.identity.str()}};
    const bool is_expired =
        core.store.read([&](const store::Reader& reader) { return core.is_expired(reader, each); });
    rows.push_back(
        {link("person", {{"name", each.identity.str()}}, each.identity.str()),
         html("{} {}<br><small>{}</small>", {each.first_name, each.last_name, each.email}),
         badge(is_expired ? "Lapsed" : name_of(each.status.value())),
         (is_expired ? request.button("reinstate", "Renew", who) : Html()) +
             status_buttons(request, each.status.value(), who) +
             (each.status == AccountStatus::active ? request.button("revoke-all", "Revoke all", who)
                                                   : Html())});
  }
  Rows admin_rows;
  for (const auto& each : admins)
    admin_rows.push_back(
        {request.who(each.str()), request.button("demote", "Remove", {{"identity", each.str()}})});
  return section("", note("Everyone who has signed in, here or at an institution.") +
                         people_search(request) +
                         table({"Identity", "Name", "State", ""}, rows, "There is no such user.") +
                         request.pager(found.next)) +
         section("The federation's administrators",
                 table({"Identity", ""}, admin_rows, "") +
                     request.drawer("Add an administrator", "promote",
                                    {{.name = "identity", .label = "Who", .hint = person_hint}},
                                    "Add"));
}

template <AccountStatus Status>
std::string set_grid_state(PageRequest& request) {
  const auto& core = request.with.dorian.core;
  const auto account = core.store.read([&](const store::Reader& reader) {
    return core.account_of(reader, GridIdentity(request.text("identity")));
  });
  if (!account) throw Fault(bad_request, "There is no such user.");
  request.with.dorian.grid_users.update(
      request.caller, {.idp_id = account->idp_id, .user_id = account->user_id, .status = Status});
  return fmt::format("{} is {}.", account->identity.str(), lower_ascii(name_of(Status))) +
         request.unadministered_services();
}

std::vector<Action> grid_user_actions() {
  return {
      {"approve", set_grid_state<AccountStatus::active>},
      {"reinstate", set_grid_state<AccountStatus::active>},
      {"reject", set_grid_state<AccountStatus::rejected>,
       [](PageRequest& request) {
         return fmt::format("{} will never get a credential. This cannot be undone.",
                            request.text("identity"));
       }},
      {"suspend", set_grid_state<AccountStatus::suspended>,
       [](PageRequest& request) {
         return fmt::format(
             "{} will be signed out everywhere. Her certificates and hosts are revoked until she "
             "is reinstated.",
             request.text("identity"));
       }},
      {"revoke-all",
       [](PageRequest& request) {
         return revoked_text(revoke_grid_user_credentials(request.with.dorian.core, request.caller,
                                                          GridIdentity(request.text("identity"))));
       },
       warn_of_revoking_all},
      {"promote",
       [](PageRequest& request) {
         request.with.dorian.grid_users.add_admin(request.caller,
                                                  GridIdentity(request.person("identity")));
         return request.text("identity") + " is an administrator.";
       }},
      {"demote",
       [](PageRequest& request) {
         request.with.dorian.grid_users.remove_admin(request.caller,
                                                     GridIdentity(request.text("identity")));
         return request.text("identity") + " is no longer an administrator.";
       },
       [](PageRequest& request) {
         return fmt::format("{} will no longer administer the federation.",
                            request.text("identity"));
       }}};
}

}  // namespace

void add_account_screens(const Services& /*with*/, Screens& screens) {
  screens.push_back({"accounts", "Local accounts", "People and hosts", Need::accounts_admin,
                     show_accounts, account_actions()});
  std::ranges::move(new_account_actions(), std::back_inserter(screens.back().actions));
  screens.push_back(
      {"account", "Account", "accounts", Need::accounts_admin, show_account, account_actions()});
  screens.push_back({"users", "Grid users", "People and hosts", Need::federation_admin,
                     show_grid_users, grid_user_actions()});
}

}  // namespace gaards::console
