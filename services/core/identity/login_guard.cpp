#include "services/core/identity/login_guard.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/text.hpp"
#include "services/platform/store/table.hpp"

namespace gaards::identity {
namespace {

constexpr store::Table<Failures> failure_counts("login/failures/");

std::string count_key(const std::string& user_id) { return to_hex(sha256(fold(user_id))); }

std::string audited_id(const Attempt& attempt) {
  return attempt.account_exists ? attempt.user_id : "(unknown user)";
}

}  // namespace

LoginGuard::LoginGuard(store::Store& store, const Clock& clock, const audit::Trail& trail,
                       std::string realm, const LockoutPolicy& policy, Texts texts)
    : store_(store),
      clock_(clock),
      trail_(trail),
      realm_(std::move(realm)),
      policy_(policy),
      texts_(texts),
      throttle_(policy.failures_a_minute_per_address) {}

void LoginGuard::require_address_open(const Caller& caller) {
  if (throttle_.is_exhausted(caller.address, clock_.now())) {
    throw Fault(authn::invalid_credential, reasons::too_many_failures,
                "Too many logins from your address have failed; wait a minute.");
  }
}

void LoginGuard::admit(const Caller& caller, const Attempt& attempt) {
  require_address_open(caller);
  const bool was_locked = store_.read([&](const store::Reader& reader) {
    return lock_refusal(failures(reader, attempt.user_id)).has_value();
  });
  const bool is_right = !was_locked && attempt.verify() && attempt.account_exists;
  const auto refusal = store_.write(
      [&](store::Transaction& txn) { return conclude(txn, caller, attempt, is_right); });
  if (!refusal) return;
  throttle_.count(caller.address, clock_.now());
  throw Fault(*refusal);
}

std::optional<Fault> LoginGuard::conclude(store::Transaction& txn, const Caller& caller,
                                          const Attempt& attempt, bool is_right) const {
  // The lock is looked at again, so that guesses made side by side gain nothing.
  auto counts = failures(txn, attempt.user_id);
  auto refusal = lock_refusal(counts);
  const auto objection = refusal ? std::nullopt : is_right ? attempt.complete(txn) : wrong_secret();
  const auto reason = objection ? objection->reason() : reasons::locked;
  if (objection) refusal = objection->what();
  if (reason.code == reasons::wrong_password.code) {
    refusal = texts_.wrong;
    count_failure(txn, attempt, counts);
  } else if (!lock_refusal(counts) && counts.consecutive > 0) {
    counts.consecutive = 0;
    failure_counts.put(txn, counts, realm_, count_key(attempt.user_id));
  }
  trail_.record(txn, {refusal ? "InvalidLogin" : "SuccessfulLogin", audited_id(attempt),
                      std::string(system_reporter),
                      fmt::format("From {}. {}", caller.address, refusal.value_or("Logged in."))});
  if (!refusal) return std::nullopt;
  const bool is_hidden =
      reason.code == reasons::locked.code && texts_.hides_locks && !is_locked_for_good(counts);
  return Fault(authn::invalid_credential, is_hidden ? reasons::wrong_password : reason, "{}",
               *refusal);
}

void LoginGuard::count_failure(store::Transaction& txn, const Attempt& attempt,
                               Failures failures) const {
  failures.user_id = attempt.account_exists ? attempt.user_id : "";
  failures.latest = clock_.now();
  ++failures.total;
  if (++failures.consecutive >= policy_.failures && policy_.failures > 0) {
    failures.consecutive = 0;
    failures.locked_until = failures.latest + policy_.duration;
  }
  failure_counts.put(txn, failures, realm_, count_key(attempt.user_id));
  if (lock_refusal(failures)) {
    trail_.record(
        txn, {"LocalAccountLocked", audited_id(attempt), std::string(system_reporter),
              is_locked_for_good(failures) ? "Locked until an administrator unlocks it."
                                           : "Locked until " + format_time(failures.locked_until)});
  }
}

std::optional<std::string> LoginGuard::lock_refusal(const Failures& failures) const {
  if (is_locked_for_good(failures)) {
    return "This account is locked after too many failed logins. Ask an administrator to unlock "
           "it.";
  }
  if (clock_.now() < failures.locked_until)
    return std::string(texts_.hides_locks ? texts_.wrong : texts_.locked);
  return std::nullopt;
}

Failures LoginGuard::failures(const store::Reader& reader, const std::string& user_id) const {
  return failure_counts.find(reader, realm_, count_key(user_id)).value_or(Failures{});
}

bool LoginGuard::is_locked_for_good(const Failures& failures) const {
  return policy_.total_failures > 0 && failures.total >= policy_.total_failures;
}

std::vector<authn::LockedUser> LoginGuard::locked_users(const store::Reader& reader) const {
  const Time never = std::chrono::sys_days(std::chrono::year(9999) / 12 / 31);
  std::vector<authn::LockedUser> locked;
  for (const auto& counts : failure_counts.all(reader, realm_)) {
    if (counts.user_id.empty() || !lock_refusal(counts)) continue;
    locked.push_back({counts.user_id, is_locked_for_good(counts) ? never : counts.locked_until});
  }
  return locked;
}

void LoginGuard::lock_until(store::Transaction& txn, const std::string& user_id, Time end) const {
  failure_counts.put(txn, {.user_id = user_id, .locked_until = end}, realm_, count_key(user_id));
}

void LoginGuard::forget(store::Transaction& txn, const std::string& user_id) const {
  failure_counts.erase(txn, realm_, count_key(user_id));
}

void LoginGuard::prune() const {
  const auto cutoff = clock_.now() - std::chrono::days(1);
  store_.write([&](store::Transaction& txn) {
    failure_counts.erase_if(
        txn,
        [&](const Failures& counts) {
          return counts.user_id.empty() && std::max(counts.latest, counts.locked_until) < cutoff;
        },
        realm_);
  });
}

}  // namespace gaards::identity
