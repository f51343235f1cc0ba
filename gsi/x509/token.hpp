#pragma once

#include <string>

#include "gsi/x509/key.hpp"

namespace gaards::x509 {

inline bool is_token_uri(std::string_view location) { return location.starts_with("pkcs11:"); }

/// A handle to a private key that stays in a PKCS#11 token, found by its RFC 7512 URI.
/// `module` is the token's library; without one, p11-kit's registered modules are searched.
/// When a signature fails, as after the token was unplugged or restarted, it is opened again.
Key open_token_key(const std::string& uri, const std::string& module, const Secret& pin);

}  // namespace gaards::x509
