#include "services/sso/resets.hpp"

#include "gsi/base/bytes.hpp"
#include "model/common/translation.hpp"
#include "services/core/identity/core.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/platform/log.hpp"
#include "services/platform/store/paging.hpp"

namespace gaards::sso {
namespace {

constexpr std::size_t most_waiting_resets = 1000;
constexpr Duration pause_between_links = std::chrono::minutes(5);

std::string state_of(const identity::LocalAccount& account) {
  return to_hex(sha256(account.password_hash + "\n" + account.contact.email));
}

std::vector<identity::LocalAccount> accounts_named(store::Store& store, const std::string& typed) {
  const auto wanted = fold(typed);
  if (const auto account = store.read(
          [&](const store::Reader& reader) { return identity::find_local_account(reader, typed); }))
    return {*account};
  if (wanted.find('@') == std::string::npos) return {};
  // In slices, or a stranger could hold up every write.
  return identity::page_of<identity::LocalAccount>(
             store, {.size = SIZE_MAX},
             [&](const store::Reader&, const identity::LocalAccount& account) {
               return fold(account.contact.email) == wanted;
             })
      .records;
}

}  // namespace

Resets::Resets(const identity::Core& core, const Settings& settings, Stack& stack,
               const audit::Trail& trail, const mail::Outbox& outbox, std::string origin)
    : core_(core),
      settings_(settings),
      stack_(stack),
      trail_(trail),
      origin_(std::move(origin)),
      outbox_(outbox) {}

void Resets::request(const Caller& caller, const std::string& user_or_email) {
  if (!outbox_.is_set_up())
    throw Fault(faults::invalid_request,
                "This server sends no mail. Ask an administrator for a new password.");
  if (is_blank(user_or_email) || user_or_email.size() > 1024)
    throw Fault(faults::invalid_request, "Give your user id or your e-mail address.");
  {
    const auto now = core_.clock.now();
    const std::lock_guard lock(mutex_);
    if (throttle_.is_exhausted(caller.address, now))
      throw Fault(faults::invalid_request, "Too many links have been asked for; wait a minute.");
    if (waiting_.size() >= most_waiting_resets) {
      throw Fault(faults::invalid_request, "Already {} requests for links wait; try again later.",
                  most_waiting_resets);
    }
    throttle_.count(caller.address, now);
    waiting_.emplace_back(user_or_email, caller.address);
  }
  if (on_request) on_request();
}

void Resets::make_links() {
  std::unique_lock lock(mutex_);
  const auto batch = std::exchange(waiting_, {});
  lock.unlock();
  for (const auto& [typed, address] : batch) {
    for (const auto& account : accounts_named(core_.store, typed))
      make_link(account.user_id, address);
  }
}

void Resets::post_link(store::Transaction& txn, const identity::LocalAccount& account,
                       Duration lifetime, const std::string& before, std::string_view after) const {
  if (const auto former = tables::reset_of.find(txn, fold(account.user_id))) {
    tables::resets.erase(txn, *former);
    mail::Outbox::withdraw(txn, *former);
  }
  const auto token = new_token();
  const auto id = id_of(token);
  const auto now = core_.clock.now();
  const auto grid = identity::find_grid_account(txn, identity::own_idp_id, account.user_id);
  tables::resets.add(txn, {{id, grid ? grid->identity : GridIdentity(), {}, now + lifetime},
                           account.user_id,
                           state_of(account),
                           now});
  tables::reset_of.put(txn, id, fold(account.user_id));
  const Secret text(fmt::format("{} It works once.\n\n{}{}?token={}\n{}", before, origin_,
                                reset_path, token.reveal(), after));
  outbox_.post(txn, {id, account.contact.email, "Your grid password", text, now + lifetime});
}

void Resets::offer(store::Transaction& txn, const identity::LocalAccount& account) const {
  post_link(txn, account, settings_.link_lifetime,
            fmt::format("An administrator asks you to choose a password for the account {}.\nOpen "
                        "this link within {}.",
                        account.user_id, format_duration(settings_.link_lifetime)),
            "");
}

void Resets::make_link(const std::string& user_id, const std::string& address) {
  core_.store.write([&](store::Transaction& txn) {
    const auto account = identity::find_local_account(txn, user_id);
    if (!account || account->status != dorian::AccountStatus::active) return;
    const auto former =
        tables::resets.find(txn, tables::reset_of.find(txn, fold(user_id)).value_or(""));
    if (former &&
        core_.clock.now() < std::min<Time>(former->sent + pause_between_links, former->expires))
      return;
    post_link(txn, *account, settings_.reset_lifetime,
              fmt::format("Someone asked to set a new password for the account {}.\nIf that was "
                          "you, open this link within {} of asking.",
                          user_id, format_duration(settings_.reset_lifetime)),
              "\nIf it was not, you need do nothing.\n");
    trail_.record(
        txn, {"ResetRequested", user_id, std::string(system_reporter), "From " + address + "."});
  });
}

// A link that never left does not stand in the way of asking again.
void Resets::send_links() const {
  outbox_.send_due(
      [](store::Transaction& txn, const std::string& id) { tables::resets.erase(txn, id); });
}

ResetRecord Resets::usable(const store::Reader& reader, const Secret& token) const {
  const auto record = tables::resets.verify(core_, reader, token);
  const auto account =
      record ? identity::find_local_account(reader, record->user_id) : std::nullopt;
  if (!account || account->status != dorian::AccountStatus::active ||
      state_of(*account) != record->state) {
    throw Fault(faults::permission_denied,
                "This link has been used, or has expired. Ask for another.");
  }
  return *record;
}

void Resets::reset(const Caller& caller, const Secret& token, const Secret& password) const {
  const auto record =
      core_.store.read([&](const store::Reader& reader) { return usable(reader, token); });
  Step step{
      .event = {.hook = Hook::usermod, .user_id = record.user_id},
      .caller = caller,
      .password = password,
      .permit = [&](store::Transaction& txn) { tables::resets.erase(txn, usable(txn, token).id); }};
  faults::in_own_faults([&] { stack_.add(step); });
}

void Resets::tidy() const { tables::resets.erase_expired(core_.store, core_.clock.now()); }

}  // namespace gaards::sso
