#pragma once

#include "services/dorian/core.hpp"
#include "services/login/binding.hpp"
#include "services/login/doorkeeper.hpp"

namespace gaards::dorian {

/// Passwords at Dorian's own identity provider.
class LocalLogin {
 public:
  explicit LocalLogin(const Core& core);

  /// A signed assertion about the user, if her password is right and her account active.
  std::string authenticate(const Caller& caller, const authn::Login& login,
                           const login::Binding& binding);

  void change_password(const Caller& caller, const authn::Login& login, const Secret& new_password);

  const login::Doorkeeper& doorkeeper() const { return doorkeeper_; }

 private:
  LocalAccount log_in(const Caller& caller, const authn::Login& login);

  const Core& core_;
  login::Doorkeeper doorkeeper_;
};

/// The hash of a password that keeps the rules. Throws InvalidUserPropertyFault for another.
std::string hash_new_password(const Settings& settings, const std::string& user_id,
                              const Secret& password);

}  // namespace gaards::dorian
