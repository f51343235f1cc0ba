#include "services/sso/resets.hpp"

#include "gsi/base/bytes.hpp"
#include "services/base/log.hpp"
#include "services/dorian/core.hpp"
#include "services/sso/translation.hpp"
#include "services/store/paging.hpp"

namespace gaards::sso {
namespace {

constexpr std::size_t most_waiting_resets = 1000;
constexpr Duration pause_between_links = std::chrono::minutes(5);

std::string state_of(const dorian::LocalAccount& account) {
  return to_hex(sha256(account.password_hash + "\n" + account.contact.email));
}

std::vector<dorian::LocalAccount> accounts_named(store::Store& store, const std::string& typed) {
  const auto& accounts = dorian::tables::local_accounts;
  const auto wanted = fold(typed);
  if (const auto account =
          store.read([&](const store::Reader& reader) { return accounts.find(reader, wanted); }))
    return {*account};
  if (wanted.find('@') == std::string::npos) return {};
  // In slices, or a stranger could hold up every write.
  return find_page(store, accounts, {.size = SIZE_MAX},
                   [&](const store::Reader&, const dorian::LocalAccount& account) {
                     return fold(account.contact.email) == wanted;
                   })
      .records;
}

}  // namespace

void Resets::request(const Caller& caller, const std::string& user_or_email) {
  if (settings_.mail.url.empty())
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
      throw Fault(faults::invalid_request, "Already {} links wait to be mailed; try again later.",
                  most_waiting_resets);
    }
    throttle_.count(caller.address, now);
    waiting_.emplace_back(user_or_email, caller.address);
  }
  if (on_request) on_request();
}

void Resets::send_links() {
  std::unique_lock lock(mutex_);
  const auto batch = std::exchange(waiting_, {});
  lock.unlock();
  for (const auto& [typed, address] : batch) {
    for (const auto& account : accounts_named(core_.store, typed))
      send_link(account.user_id, address);
  }
}

void Resets::send_link(const std::string& user_id, const std::string& address) {
  const auto token = new_token();
  const auto now = core_.clock.now();
  const auto email = core_.store.write([&](store::Transaction& txn) -> std::string {
    const auto account = dorian::tables::local_accounts.find(txn, fold(user_id));
    if (!account || account->status != dorian::AccountStatus::active) return "";
    const auto former =
        tables::resets.find(txn, tables::reset_of.find(txn, fold(user_id)).value_or(""));
    if (former && now < std::min<Time>(former->sent + pause_between_links, former->expires))
      return "";
    if (former) tables::resets.erase(txn, former->id);
    tables::resets.put(
        txn, {id_of(token), user_id, state_of(*account), now, now + settings_.reset_lifetime},
        id_of(token));
    tables::reset_of.put(txn, id_of(token), fold(user_id));
    trail_.record(
        txn, {"ResetRequested", user_id, std::string(system_reporter), "From " + address + "."});
    return account->contact.email;
  });
  if (email.empty()) return;
  try {
    send_mail(settings_.mail, email, "Your grid password",
              Secret(fmt::format("Someone asked to set a new password for the account {}.\n"
                                 "If that was you, open this link within {}. It works once.\n\n"
                                 "{}{}?token={}\n\nIf it was not, you need do nothing.\n",
                                 user_id, format_duration(settings_.reset_lifetime), origin_,
                                 reset_path, token.reveal())),
              now);
  } catch (const Error& error) {
    log::write(log::Level::warning, "the link for {} was not mailed: {}", quote(user_id),
               error.what());
    core_.store.write([&](store::Transaction& txn) { tables::resets.erase(txn, id_of(token)); });
  }
}

ResetRecord Resets::usable(const store::Reader& reader, const Secret& token) const {
  const auto record = tables::resets.find(reader, id_of(token));
  const auto account =
      record ? dorian::tables::local_accounts.find(reader, fold(record->user_id)) : std::nullopt;
  if (!account || account->status != dorian::AccountStatus::active ||
      core_.clock.now() >= record->expires || state_of(*account) != record->state) {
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
  in_own_faults([&] { stack_.add(step); });
}

void Resets::tidy() const {
  core_.store.write([&, now = core_.clock.now()](store::Transaction& txn) {
    tables::resets.erase_if(txn, [&](const ResetRecord& record) { return now >= record.expires; });
  });
}

}  // namespace gaards::sso
