#pragma once

#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "services/authn/ldap.hpp"
#include "services/core/identity/lockout_policy.hpp"

namespace gaards::authn {

/// What a OneTimePassword credential holds, if the service takes one.
enum class OneTimePasswords { off, password_and_code, code };
constexpr auto enum_names(OneTimePasswords) { return names("off", "password+code", "code"); }

/// docs/settings.md explains each.
struct Settings {
  std::vector<std::string> administrators;
  OneTimePasswords one_time_passwords = OneTimePasswords::off;
  std::string issuer = "GAARDS";
  identity::LockoutPolicy lockout;
  LdapSettings ldap;
  std::string certificate;  ///< With the next two, what signs assertions.
  std::string key;
  std::string passphrase_file;
};

}  // namespace gaards::authn
