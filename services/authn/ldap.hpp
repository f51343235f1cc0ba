#pragma once

#include <memory>

#include "gsi/base/time.hpp"
#include "services/authn/directory.hpp"

namespace gaards::authn {

inline constexpr std::string_view user_placeholder = "{user}";

/// docs/settings.md explains each.
struct LdapSettings {
  std::string url;
  std::string ca_file;
  std::string base;
  std::string filter = "(uid={user})";
  std::string bind_dn;
  Secret bind_password;
  saml::Person attributes{"uid", "givenName", "sn", "mail"};
  Duration timeout = std::chrono::seconds(10);
};

/// The addresses in `ldap.url`, which are parted by spaces or commas. Throws an Error unless each
/// starts with ldaps:// or ldap://.
std::vector<std::string> ldap_addresses(const std::string& urls);

/// Searches for the user, then binds as her. It always uses TLS, by StartTLS for an ldap:// URL,
/// and verifies the server's certificate. If a server fails, it asks the next, and stays with that.
/// A process can open one directory.
std::unique_ptr<Directory> open_ldap(LdapSettings settings);

}  // namespace gaards::authn
