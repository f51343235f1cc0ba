#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "gsi/base/secret.hpp"

// Byte strings: their text forms, digests, random ones, and sealing.
namespace gaards {

inline const unsigned char* as_bytes(std::string_view text) {
  return reinterpret_cast<const unsigned char*>(text.data());
}
inline unsigned char* as_writable_bytes(std::string& text) {
  return reinterpret_cast<unsigned char*>(text.data());
}
inline std::string_view as_text(const unsigned char* bytes, std::size_t size) {
  return {reinterpret_cast<const char*>(bytes), size};
}

std::string to_hex(std::string_view bytes);
std::string to_base64(std::string_view bytes);

/// Ignores white space, and throws on anything else that is not base64.
std::string from_base64(std::string_view text);

/// RFC 4648 section 5, without padding.
std::string to_base64url(std::string_view bytes);
std::string from_base64url(std::string_view text);

std::string sha256(std::string_view bytes);
std::string sha512(std::string_view bytes);
std::string hmac_sha256(const Secret& key, std::string_view bytes);

std::string random_bytes(std::size_t count);

/// A version 4 UUID in lower case.
std::string random_uuid();

/// Random too, but drawn ahead and kept unwiped, so for what is no secret. At most 256.
std::string public_random_bytes(std::size_t count);

/// The UUID that stands for `name`, the same each time (RFC 9562, version 8).
std::string derived_uuid(std::string_view name);

/// A positive number that fits the signed 64 bits in which Java clients keep serial numbers.
std::int64_t random_serial();

/// AES-256-GCM. `purpose` is authenticated, so that a sealed value cannot stand in for another.
std::string seal(const Secret& key, std::string_view purpose, const Secret& plain);
Secret unseal(const Secret& key, std::string_view purpose, std::string_view sealed);
inline constexpr std::size_t sealing_key_size = 32;

}  // namespace gaards
