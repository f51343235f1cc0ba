#pragma once

#include "services/core/identity/core.hpp"
#include "services/core/identity/login_guard.hpp"

namespace gaards::identity {

/// How the author of an update saw the account. caGrid's clients send back the whole of it, with
/// the code that stood for its country.
enum class Shown { truly, for_cagrid };

/// The accounts of Dorian's own identity provider.
class LocalAccounts {
 public:
  LocalAccounts(const Core& core, const LoginGuard& login_guard)
      : core_(core), login_guard_(login_guard) {}

  /// Returns what to tell the applicant. caGrid's port type demands her whole postal address.
  std::string register_user(const Application& application, const std::vector<Extra>& extras = {},
                            Shown shown = Shown::for_cagrid) const;

  // Its two steps. The first checks and hashes, and the second tells how she came.
  LocalAccount draft_application(const Application& application, const std::vector<Extra>& extras,
                                 Shown shown) const;
  void insert(Transaction& txn, const LocalAccount& account, const std::string& reporter,
              const std::string& how) const;

  /// An active account without a password, whose address an administrator vouches for.
  LocalAccount draft_account(const std::string& user_id, const Contact& contact) const;
  bool exists(const std::string& user_id) const;

  AccountProfile profile(const Caller& caller) const;
  void update_profile(const Caller& caller, const AccountProfile& profile,
                      Shown shown = Shown::truly) const;

  std::vector<LocalUser> find(const Caller& caller, const LocalUserFilter& filter) const;
  /// As those two, for DorianExtension. They keep each country as it is.
  Account own_account(const Caller& caller) const;
  std::vector<Account> find_accounts(const Caller& caller, const Account& filter) const;
  void update(const Caller& caller, const LocalUser& update, Shown shown = Shown::truly) const;
  void unlock(const Caller& caller, const std::string& user_id) const;
  void remove(const Caller& caller, const std::string& user_id) const;

  /// The work of `remove`, for a caller who was found to be an administrator.
  void remove_in(Transaction& txn, const LocalAccount& account, const Actor& actor,
                 const Caller& caller) const;

 private:
  LocalUser describe(const Reader& reader, const LocalAccount& account) const;

  const Core& core_;
  const LoginGuard& login_guard_;
};

std::string applicant_text(const LocalAccount& account);

// These throw NoSuchUserFault and InvalidUserPropertyFault.
LocalAccount existing_local_account(const Reader& reader, const std::string& user_id);
void require_unused_user_id(const Reader& reader, const std::string& user_id);

/// Stores an account, and keeps the list of administrators in step.
void save_local_account(Transaction& txn, const LocalAccount& account);

}  // namespace gaards::identity
