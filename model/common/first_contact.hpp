#pragma once

#include "gsi/base/bytes.hpp"
#include "gsi/profile.hpp"
#include "gsi/x509/certificate.hpp"

// What an administrator hands out, so that a new user can trust the server.
namespace gaards {

inline std::string fingerprint_of(const x509::Certificate& authority) {
  return to_hex(sha256(authority.der()));
}

inline std::string connect_command(const std::string& url, const x509::Certificate& authority,
                                   const Profile& profile) {
  return "gaards connect " + url + " --fingerprint " + fingerprint_of(authority) +
         (profile.is_legacy() ? " --profile cagrid" : "");
}

}  // namespace gaards
