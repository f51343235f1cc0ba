#pragma once

#include "services/core/identity/binding.hpp"
#include "services/core/identity/core.hpp"
#include "services/core/identity/login_guard.hpp"

namespace gaards::identity {

/// Passwords at Dorian's own identity provider.
class LocalLogin {
 public:
  explicit LocalLogin(const Core& core);

  /// A signed assertion about the user, if her password is right and her account active.
  std::string authenticate(const Caller& caller, const authn::Login& login, const Binding& binding);

  void change_password(const Caller& caller, const authn::Login& login, const Secret& new_password);

  const LoginGuard& login_guard() const { return login_guard_; }

  /// The check behind `authenticate`, for a service in this process.
  LocalAccount log_in(const Caller& caller, const authn::Login& login);

 private:
  const Core& core_;
  LoginGuard login_guard_;
};

/// Gives an account, which the caller then saves, a new hash. That ends its lock and its sessions.
void replace_password(const Core& core, Transaction& txn, const LoginGuard& login_guard,
                      LocalAccount& account, const std::string& hash, const std::string& reporter,
                      const std::string& how);

/// The hash of a password that keeps the rules. Throws InvalidUserPropertyFault for another.
std::string hash_new_password(const Settings& settings, const std::string& user_id,
                              const Secret& password);

}  // namespace gaards::identity
