#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "gsi/base/secret.hpp"
#include "gsi/base/time.hpp"

// RFC 6238 as authenticator apps expect it: HMAC-SHA-1, six digits, a step of 30 seconds.
namespace gaards::authn {

inline constexpr std::size_t totp_digits = 6;
inline constexpr std::size_t totp_secret_size = 20;

/// The step that the code belongs to, if that is the present one or a neighbour.
std::optional<std::int64_t> match_totp(const Secret& secret, const Secret& code, Time now);

/// The otpauth URI that an app reads, usually from a QR code.
Secret totp_uri(const Secret& secret, const std::string& issuer, const std::string& user_id);

}  // namespace gaards::authn
