#pragma once

#include <functional>
#include <optional>

#include "model/authn/types.hpp"
#include "model/common/reasons.hpp"
#include "services/core/identity/lockout_policy.hpp"
#include "services/platform/audit/trail.hpp"
#include "services/platform/caller.hpp"
#include "services/platform/throttle.hpp"

namespace gaards::identity {

/// The failed logins at one user id.
struct Failures {
  std::string user_id;  ///< Empty if there is no such account: it may be a mistyped password.
  std::int64_t consecutive = 0;
  std::int64_t total = 0;
  Time locked_until;
  Time latest;

  static void fields(auto& archive, auto& r) {
    archive(r.user_id, r.consecutive, r.total, r.locked_until, r.latest);
  }
};

inline Error wrong_secret() { return Error(reasons::wrong_password, ""); }

/// One try at logging in.
struct Attempt {
  std::string user_id;
  bool account_exists = false;

  /// Whether the secret is right. It runs outside any transaction, and not at all while locked.
  std::function<bool()> verify;

  /// Runs after a right secret, in the transaction that records the login. It may still refuse. A
  /// refusal because of reasons::wrong_password counts as a wrong secret.
  std::function<std::optional<Error>(store::Transaction&)> complete;
};

/// What every way of logging in goes through: the limit per address, lasting lockout, and audit.
/// An unknown user id meets the same texts and the same lock as a known one.
class LoginGuard {
 public:
  struct Texts {
    std::string_view wrong;
    std::string_view locked;
    bool hides_locks = false;  ///< A lock then looks like a wrong password.
  };

  /// `realm` keeps the counts of different services apart.
  LoginGuard(store::Store& store, const Clock& clock, const audit::Trail& trail, std::string realm,
             const LockoutPolicy& policy, Texts texts);

  /// Throws InvalidCredentialFault unless the attempt succeeds.
  void admit(const Caller& caller, const Attempt& attempt);

  /// The first step of `admit`, for a caller that has work to do before it.
  void require_address_open(const Caller& caller);

  Failures failures(const store::Reader& reader, const std::string& user_id) const;
  bool is_locked_for_good(const Failures& failures) const;
  std::vector<authn::LockedUser> locked_users(const store::Reader& reader) const;
  void lock_until(store::Transaction& txn, const std::string& user_id, Time end) const;
  void forget(store::Transaction& txn, const std::string& user_id) const;

  /// Drops the counts that have been idle for a day at ids that no account has.
  void prune() const;

 private:
  std::optional<std::string> lock_refusal(const Failures& failures) const;
  std::optional<Fault> conclude(store::Transaction& txn, const Caller& caller,
                                const Attempt& attempt, bool is_right) const;
  void count_failure(store::Transaction& txn, const Attempt& attempt, Failures failures) const;

  store::Store& store_;
  const Clock& clock_;
  const audit::Trail& trail_;
  std::string realm_;
  LockoutPolicy policy_;
  Texts texts_;
  Throttle throttle_;
};

}  // namespace gaards::identity
