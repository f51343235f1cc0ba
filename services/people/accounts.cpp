#include "services/people/accounts.hpp"

#include <unordered_map>

#include "model/common/spreadsheet.hpp"
#include "services/core/identity/finding.hpp"
#include "services/core/identity/secrets.hpp"

namespace gaards::store {

template <>
struct Layout<people::Account> {
  static void fields(auto& archive, auto& r) { archive(r.user_id, r.contact, r.line); }
};

}  // namespace gaards::store

namespace gaards::people {
namespace {

using identity::LocalAccount;

constexpr std::int64_t most_imported_accounts = 100'000;
constexpr Duration pause_between_address_links = std::chrono::minutes(5);

struct AddressLink : identity::HeldSecret {
  std::string address;
  Time sent;

  static void fields(auto& archive, auto& r) { archive(held_part(r), r.address, r.sent); }
};

constexpr identity::Secrets<AddressLink> address_links("address link");
constexpr store::Staging<Account> staged_accounts("people/staged/", "people/staged-count/",
                                                  most_imported_accounts, faults::invalid_request);

bool has_plugin(const Core& core, std::string_view name) {
  return core.sign_on != nullptr && std::ranges::count(core.sso_settings.plugins, name) > 0;
}

/// In slices, which hold up no writer.
std::vector<std::optional<Error>> refusals_of_ids(const Core& core,
                                                  const std::vector<Account>& rows) {
  constexpr std::size_t slice = 2000;
  std::vector<std::optional<Error>> refusals(rows.size());
  for (std::size_t start = 0; start < rows.size(); start += slice) {
    core.people.store.read([&](const Reader& reader) {
      for (auto i = start; i < std::min(start + slice, rows.size()); ++i) {
        try {
          identity::require_unused_user_id(reader, rows[i].user_id);
        } catch (const Error& error) {
          refusals[i] = error;
        }
      }
    });
  }
  return refusals;
}

std::vector<LocalAccount> draft_all(const Core& core, const std::vector<Account>& rows,
                                    LineProblems& problems) {
  const bool has_directory = has_plugin(core, "ldap");
  std::vector<LocalAccount> accounts(rows.size());
  std::unordered_map<std::string, int> lines;
  const auto refusals = refusals_of_ids(core, rows);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto& row = rows[i];
    const auto* provider = has_directory ? core.sign_on->stack.provider_of(row.user_id) : nullptr;
    problems.check(row.line, [&] {
      accounts[i] = core.dorian.local_accounts.draft_account(row.user_id, row.contact);
      if (const auto [first, is_new] = lines.emplace(fold(row.user_id), row.line); !is_new)
        throw Error("line {} has the user id {} too", first->second, quote(row.user_id));
      if (provider != nullptr && provider->name == "ldap")
        throw Error("the directory has a user {} already", quote(row.user_id));
      if (refusals[i]) throw Error(*refusals[i]);
    });
  }
  return accounts;
}

void tell_plugins(const Core& core, Transaction& txn, const std::vector<LocalAccount>& accounts) {
  for (const auto& account : accounts) {
    const sso::Event event{sso::Hook::useradd, account.user_id,
                           identity_of(core.people, txn, {identity::own_idp_id, account.user_id}),
                           sso::given_details(account)};
    if (!core.sign_on->stack.enqueue(txn, event)) return;
  }
}

}  // namespace

bool add_account(const Core& core, const Caller& caller, const Account& account,
                 const std::optional<Secret>& password) {
  core.people.require(caller, rule("addAccount"));
  auto draft = core.dorian.local_accounts.draft_account(account.user_id, account.contact);
  if (has_plugin(core, "local")) {
    core.sign_on->commands.add_user(caller, draft, password);
  } else {
    if (password)
      draft.password_hash =
          identity::hash_new_password(core.people.settings, draft.user_id, *password);
    core.people.write(caller, rule("addAccount"),
                      [&](Transaction& txn, const identity::Actor& actor) {
                        core.dorian.local_accounts.insert(txn, draft, actor.reporter,
                                                          "Added by an administrator.");
                      });
  }
  if (password || !core.sends_mail()) return false;
  send_password_link(core, caller, draft.user_id);
  return true;
}

Imported import_accounts(const Core& core, const Caller& caller,
                         const store::BatchPart<Account>& part, const ImportOptions& options) {
  const auto rows = core.people.write(
      caller, rule("importAccounts"), [&](Transaction& txn, const identity::Actor&) {
        if (part.batch.size() > 255)
          throw Fault(faults::invalid_request, "A batch's name may have at most 255 bytes.");
        return staged_accounts.add(txn, core.people.clock.now(), "accounts", caller.label(), part);
      });
  if (!rows) return {};
  LineProblems problems;
  const auto accounts = draft_all(core, *rows, problems);
  or_fault(faults::invalid_request, "The sheet is refused", [&] { problems.raise(); });
  const int count = static_cast<int>(accounts.size());
  const Imported done{count, core.sends_mail() && !options.without_mail ? count : 0};
  if (options.is_dry_run) return done;
  core.people.write(
      caller, rule("importAccounts"), [&](Transaction& txn, const identity::Actor& actor) {
        for (const auto& account : accounts) {
          core.dorian.local_accounts.insert(
              txn, account, actor.reporter,
              done.mailed > 0 ? "Imported, and mailed a link to set a password." : "Imported.");
          if (done.mailed > 0) core.sign_on->resets.offer(txn, account);
        }
        if (core.sign_on != nullptr) tell_plugins(core, txn, accounts);
      });
  return done;
}

void approve_account(const Core& core, const Caller& caller, const std::string& user_id) {
  if (has_plugin(core, "local")) return core.sign_on->commands.approve(caller, user_id);
  core.dorian.local_accounts.update(caller,
                                    {.user_id = user_id, .status = dorian::AccountStatus::active});
}

void send_password_link(const Core& core, const Caller& caller, const std::string& user_id) {
  core.people.write(
      caller, rule("sendPasswordLink"), [&](Transaction& txn, const identity::Actor& actor) {
        core.require_mail();
        const auto account = identity::existing_local_account(txn, user_id);
        if (account.status != dorian::AccountStatus::active)
          throw Fault(faults::invalid_request, "The account is {}, so a link would not work.",
                      lower_ascii(name_of(account.status)));
        core.sign_on->resets.offer(txn, account);
        core.people.local_audit.record(
            txn, {"LocalAccountUpdated", account.user_id, actor.reporter,
                  fmt::format("Mailed {} a link to set a password.", account.contact.email)});
      });
}

void request_address_link(const Core& core, const Caller& caller) {
  core.people.write(
      caller, rule("requestAddressLink"), [&](Transaction& txn, const identity::Actor& actor) {
        core.require_mail();
        const auto account = identity::existing_local_account(txn, actor.account.user_id);
        const auto& address = account.contact.email;
        if (account.is_address_confirmed())
          throw Fault(faults::invalid_request, "{} is confirmed already.", address);
        const auto now = core.people.clock.now();
        for (const auto& former : address_links.of(txn, caller.identity)) {
          if (now < former.sent + pause_between_address_links)
            throw Fault(faults::invalid_request, "A link was sent less than {} ago.",
                        format_duration(pause_between_address_links));
          address_links.erase(txn, former.id);
        }
        const auto token = identity::new_token();
        const AddressLink link{
            {identity::id_of(token), caller.identity, {}, now + core.sso_settings.link_lifetime},
            address,
            now};
        address_links.add(txn, link);
        const Secret text(fmt::format(
            "To confirm that this address belongs to the account {}, open this link and sign "
            "in.\n\n{}{}?token={}\n\nIf that account is not yours, you need do nothing.\n",
            account.user_id, core.origin, address_page, token.reveal()));
        core.sign_on->outbox.post(txn,
                                  {link.id, address, "Confirm your address", text, link.expires});
        core.trail.record(txn,
                          {"AddressLinkSent", caller.label(), caller.label(), "To " + address});
      });
}

void confirm_address(const Core& core, const Caller& caller, const Secret& token) {
  core.people.write(
      caller, rule("confirmAddress"), [&](Transaction& txn, const identity::Actor& actor) {
        auto account = identity::existing_local_account(txn, actor.account.user_id);
        const auto link = address_links.verify(core.people, txn, token);
        if (!link || link->owner != caller.identity || link->address != account.contact.email)
          throw Fault(faults::permission_denied,
                      "This link has been used, has expired, or is for another account.");
        address_links.erase(txn, link->id);
        account.confirmed_address = link->address;
        identity::save_local_account(txn, account);
        core.people.local_audit.record(
            txn, {"LocalAccountUpdated", account.user_id, actor.reporter,
                  fmt::format("Confirmed {} by a mailed link.", link->address)});
      });
}

void tidy_accounts(const Core& core) {
  const auto now = core.people.clock.now();
  address_links.erase_expired(core.people.store, now);
  core.people.store.write([&](Transaction& txn) { staged_accounts.drop_abandoned(txn, now); });
}

}  // namespace gaards::people
