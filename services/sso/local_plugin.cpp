#include "gsi/base/bytes.hpp"
#include "services/core/identity/linking.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/people.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/revocation.hpp"
#include "services/core/identity/sessions.hpp"
#include "services/sso/plugins.hpp"

namespace gaards::sso {
namespace {

using dorian::AccountStatus;
using dorian::Contact;
using identity::LocalAccount;

constexpr std::size_t most_details = 32;

constexpr std::pair<std::string_view, std::string Contact::*> contact_details[] = {
    {"email", &Contact::email},         {"first_name", &Contact::first_name},
    {"last_name", &Contact::last_name}, {"phone", &Contact::phone},
    {"address", &Contact::address},     {"organization", &Contact::organization},
    {"city", &Contact::city},           {"zipcode", &Contact::zipcode}};

void apply_detail(LocalAccount& account, const Detail& detail) {
  check_detail(detail);
  const auto* field =
      std::ranges::find(contact_details, detail.name, [](const auto& each) { return each.first; });
  if (field != std::end(contact_details)) {
    account.contact.*field->second = detail.value;
    // Only administrators give details.
    if (detail.name == "email") account.confirmed_address = detail.value;
  } else if (detail.name == "country") {
    dorian::check_country(*(account.contact.country = detail.value));
  } else if (detail.name == "status") {
    account.status = parse_enum<AccountStatus>(detail.value);
    if (account.status != AccountStatus::active && account.status != AccountStatus::suspended)
      throw Error("the status must be active or suspended");
  } else {
    std::erase_if(account.extras, [&](const auto& extra) { return extra.name == detail.name; });
    if (!detail.value.empty()) account.extras.push_back({detail.name, detail.value});
    if (account.extras.size() > most_details)
      throw Error("an account may have at most {} details of its own", most_details);
  }
}

LocalAccount with_details(LocalAccount account, const Details& details) {
  or_fault(faults::invalid_request, "The details are refused", [&] {
    for (const auto& detail : details) apply_detail(account, detail);
    identity::check_email(account.contact.email);
    identity::check_text("first name", account.contact.first_name);
    identity::check_text("last name", account.contact.last_name);
  });
  return account;
}

/// The accounts of Dorian's own identity provider.
class LocalPlugin final : public Plugin {
 public:
  LocalPlugin(identity::Registry& dorian, const Settings& settings)
      : dorian_(dorian), settings_(settings) {}

  bool keeps_records() const override { return true; }
  bool checks_passwords() const override { return true; }

  // Anyone can apply for any user id, so an application gives no claim to one.
  bool knows(const std::string& user_id) const override {
    const auto account = find(user_id);
    return account && (account->status == AccountStatus::active ||
                       account->status == AccountStatus::suspended);
  }

  GridIdentity identify(const std::string& user_id) const override {
    const auto account = existing(user_id);
    const auto known = core_.store.read([&](const store::Reader& reader) {
      const auto first = identity::account_linked_to(reader, {identity::own_idp_id, user_id});
      return first ? first : identity::find_grid_account(reader, identity::own_idp_id, user_id);
    });
    return known ? known->identity
                 : admit(account, identity::Method::administrator).account.identity;
  }

  void run(Step& step) override {
    const auto hook = step.event.hook;
    if (hook == Hook::login && step.provider == "local") log_in(step);
    if (hook == Hook::resume && step.provider == "local")
      step.details = details_of(existing(step.event.user_id));
    if (hook == Hook::useradd) step.is_approval ? approve(step) : add(step);
    if (hook == Hook::usermod) modify(step);
    if (hook == Hook::userdel) remove(step);
  }

 private:
  std::optional<LocalAccount> find(const std::string& user_id) const {
    return core_.store.read(
        [&](const store::Reader& reader) { return identity::find_local_account(reader, user_id); });
  }

  LocalAccount existing(const std::string& user_id) const {
    return core_.store.read([&](const store::Reader& reader) {
      return identity::existing_local_account(reader, user_id);
    });
  }

  identity::Principal admit(const LocalAccount& account, identity::Method method) const {
    return identity::log_in(core_, proof_of(account, method, core_.clock.now()),
                            settings_.lifetime);
  }

  void log_in(Step& step) const {
    const auto account =
        dorian_.local_login.log_in(step.caller, {step.event.user_id, step.password.value()});
    step.event.user_id = account.user_id;
    step.principal = admit(account, identity::Method::password);
    step.event.identity = step.principal->account.identity;
    step.details = details_of(account);
  }

  using Change = std::function<void(store::Transaction&, const identity::Actor&)>;

  void on_commit(Step& step, Change change) const {
    const dorian::AccessRule rule{name_of(step.event.hook),
                                  step.permit ? dorian::Role::anyone : dorian::Role::idp_admin};
    step.commit = [this, rule, &step, change = std::move(change)](const Also& also) {
      core_.write(step.caller, rule, [&](store::Transaction& txn, const identity::Actor& actor) {
        if (step.permit) step.permit(txn);
        change(txn, actor);
        also(txn);
      });
    };
  }

  void add(Step& step) const {
    const auto& user_id = step.event.user_id;
    or_fault(faults::invalid_request, "The user id is refused", [&] {
      identity::check_user_id(user_id, core_.settings.shortest_user_id,
                              core_.settings.longest_user_id);
    });
    auto account = with_details({user_id, step.contact, AccountStatus::active}, step.event.details);
    account.created = core_.clock.now();
    account.is_made_by_administrator = true;
    if (step.password)
      account.password_hash = identity::hash_new_password(core_.settings, user_id, *step.password);
    on_commit(step, [this, &step, account](store::Transaction& txn, const identity::Actor& actor) {
      dorian_.local_accounts.insert(txn, account, actor.reporter, "Added by an administrator.");
      step.event.identity = enrol(txn, account);
    });
  }

  void approve(Step& step) const {
    on_commit(step, [this, &step](store::Transaction& txn, const identity::Actor& actor) {
      auto account = identity::existing_local_account(txn, step.event.user_id);
      if (account.status != AccountStatus::pending)
        throw Fault(faults::invalid_request, "{} does not wait for approval.",
                    quote(account.user_id));
      account.status = AccountStatus::active;
      identity::save_local_account(txn, account);
      step.event.user_id = account.user_id;
      step.event.details = details_of(account);
      step.event.identity = enrol(txn, account);
      core_.local_audit.record(txn, {"LocalAccountUpdated", account.user_id, actor.reporter,
                                     "Changed status to Active."});
    });
  }

  /// Her grid account is approved as any other is: by the provider's policy, or else by hand.
  GridIdentity enrol(store::Transaction& txn, const LocalAccount& account) const {
    auto grid = identity::create_grid_account(
        core_, txn, identity::provider(txn, identity::own_idp_id),
        proof_of(account, identity::Method::administrator, core_.clock.now()).person);
    identity::apply_approval_policy(core_, txn, grid);
    return grid.identity;
  }

  void modify(Step& step) const {
    const auto hash = step.password ? identity::hash_new_password(
                                          core_.settings, step.event.user_id, *step.password)
                                    : "";
    on_commit(step, [this, &step, hash](store::Transaction& txn, const identity::Actor& actor) {
      const auto before = identity::existing_local_account(txn, step.event.user_id);
      auto account = with_details(before, step.event.details);
      note_former(step, before);
      if (!hash.empty()) {
        identity::replace_password(
            core_, txn, dorian_.local_login.login_guard(), account, hash, actor.reporter,
            step.permit ? "Reset by a mailed link." : "Set by an administrator.");
      }
      // The link has reached her address. A login linked before that may be a stranger's, who
      // applied under it.
      if (step.permit && identity::person_with(txn, {identity::own_idp_id, account.user_id})
                                 .value()
                                 .logins.size() == 1)
        account.confirmed_address = account.contact.email;
      identity::save_local_account(txn, account);
      auto grid = identity::find_grid_account(txn, identity::own_idp_id, account.user_id);
      if (grid) step.event.identity = grid->identity;
      if (grid && account.status != before.status) follow_status(txn, *grid, account.status, actor);
      core_.require_administrators_left(txn);
      std::vector<std::string> changed;
      for (const auto& [name, value] : step.event.details)
        changed.push_back(name + " to " + quote(value));
      if (!changed.empty()) {
        core_.local_audit.record(txn, {"LocalAccountUpdated", account.user_id, actor.reporter,
                                       "Changed " + join(changed, "; ") + "."});
      }
    });
  }

  /// Her certificates hang on her grid account, which is for the federation's administrators to
  /// change. Without that role, a suspension still ends her sessions and stops her logging in.
  void follow_status(store::Transaction& txn, identity::GridAccount& grid, AccountStatus status,
                     const identity::Actor& actor) const {
    identity::end_sessions(core_, txn, grid.identity);
    const auto opposite =
        status == AccountStatus::active ? AccountStatus::suspended : AccountStatus::active;
    if (grid.status != opposite || !identity::federation_admins.has(txn, actor.account.identity))
      return;
    grid.status = status;
    identity::save_grid_account(txn, grid);
    identity::reconcile_user(core_, txn, grid);
    core_.federation_audit.record(
        txn, {"AccountUpdated", grid.identity.str(), actor.account.identity.str(),
              fmt::format("Changed status to {}.", name_of(status))});
  }

  static void note_former(Step& step, const LocalAccount& before) {
    auto all = details_of(before);
    all.push_back({"status", lower_ascii(name_of(before.status))});
    step.event.user_id = before.user_id;
    step.former_details.clear();
    for (const auto& [name, value] : step.event.details) {
      const auto former = std::ranges::find(all, name, &Detail::name);
      step.former_details.push_back({name, former == all.end() ? "" : former->value});
    }
  }

  void remove(Step& step) const {
    on_commit(step, [this, &step](store::Transaction& txn, const identity::Actor& actor) {
      const auto account = identity::existing_local_account(txn, step.event.user_id);
      step.event.user_id = account.user_id;
      if (const auto grid = identity::find_grid_account(txn, identity::own_idp_id, account.user_id))
        step.event.identity = grid->identity;
      dorian_.local_accounts.remove_in(txn, account, actor, step.caller);
    });
  }

  identity::Registry& dorian_;
  const identity::Core& core_ = dorian_.core;
  const Settings& settings_;
};

}  // namespace

bool is_own_detail(std::string_view name) {
  return name != "status" && std::ranges::count(details_of({}), name, &Detail::name) == 0;
}

Details details_of(const LocalAccount& account) {
  Details details;
  for (const auto& [name, field] : contact_details)
    details.push_back({std::string(name), account.contact.*field});
  details.push_back({"country", account.contact.country.value_or("")});
  for (const auto& extra : account.extras) details.push_back({extra.name, extra.value});
  return details;
}

Details given_details(const LocalAccount& account) {
  auto details = details_of(account);
  std::erase_if(details, [](const Detail& each) { return each.value.empty(); });
  return details;
}

std::unique_ptr<Plugin> local_plugin(identity::Registry& dorian, const Settings& settings) {
  return std::make_unique<LocalPlugin>(dorian, settings);
}

}  // namespace gaards::sso
