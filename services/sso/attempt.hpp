#pragma once

#include "gsi/base/bytes.hpp"

namespace gaards::sso {

inline constexpr std::string_view login_path = "/login";

/// One browser's visit to an institution. What ties the answer to it is derived from its cookie, so
/// nothing is stored until someone has signed in.
struct Attempt {
  Secret secret;
  bool wants_mfa = false;

  std::string value_for(const std::string& purpose) const {
    return to_hex(hmac_sha256(secret, purpose));
  }
  std::string request_id() const { return "_" + value_for("request"); }
};

}  // namespace gaards::sso
