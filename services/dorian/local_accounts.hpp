#pragma once

#include "services/dorian/core.hpp"
#include "services/login/doorkeeper.hpp"

namespace gaards::dorian {

/// The accounts of Dorian's own identity provider.
class LocalAccounts {
 public:
  LocalAccounts(const Core& core, const login::Doorkeeper& doorkeeper)
      : core_(core), doorkeeper_(doorkeeper) {}

  /// Returns what to tell the applicant.
  std::string register_user(const Application& application) const;
  bool exists(const std::string& user_id) const;

  AccountProfile profile(const Caller& caller) const;
  void update_profile(const Caller& caller, const AccountProfile& profile) const;

  std::vector<LocalUser> find(const Caller& caller, const LocalUserFilter& filter) const;
  void update(const Caller& caller, const LocalUser& update) const;
  void unlock(const Caller& caller, const std::string& user_id) const;
  void remove(const Caller& caller, const std::string& user_id) const;

 private:
  LocalUser describe(const Reader& reader, const LocalAccount& account) const;

  const Core& core_;
  const login::Doorkeeper& doorkeeper_;
};

/// Stores an account, and keeps the list of administrators in step.
void save_local_account(Transaction& txn, const LocalAccount& account);

}  // namespace gaards::dorian
