#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "gsi/tls/channel.hpp"

namespace gaards::gss {

/// Protects messages under the keys of a finished handshake. Each direction is numbered, so that a
/// message counts once and in its turn.
class Protector {
 public:
  virtual ~Protector() = default;

  /// Records of the connection. Once unwrap has thrown, the protector must not be used again.
  virtual std::string wrap(std::string_view message) = 0;
  virtual std::string unwrap(std::string_view token) = 0;

  /// A token of 8 bytes of sequence number, 4 of length, and a MAC.
  virtual std::string sign(std::string_view message) = 0;
  virtual bool verify(std::string_view message, std::string_view token) = 0;
};

/// `size` bytes, the most significant first.
inline std::string big_endian(std::uint64_t number, std::size_t size) {
  std::string bytes(size, '\0');
  for (; size > 0; number >>= 8U) bytes[--size] = static_cast<char>(number & 0xffU);
  return bytes;
}

/// What a signature token starts with.
inline std::string token_head(std::uint64_t sequence, std::string_view message) {
  return big_endian(sequence, 8) + big_endian(message.size(), 4);
}

/// For TLS, whose records the channel goes on making. It has no MAC keys to sign with, so the MAC
/// is HMAC-SHA256 under a key exported for each direction.
std::unique_ptr<Protector> protect_with_tls(std::unique_ptr<tls::Channel> channel,
                                            std::shared_ptr<tls::MemoryPipe> pipe, bool is_server);

/// For the server's end of SSL 3.0 with 3DES, from all the bytes of a handshake that NSS has
/// finished. Globus signs with the connection's MAC keys and counts signatures among its records,
/// and NSS lets us at neither, so the keys are derived again and the records made here.
///
/// Since the handshake has succeeded, the client knew the secret that this decrypts. So it can
/// learn nothing of any other ciphertext from it.
std::unique_ptr<Protector> protect_with_ssl3(std::string_view from_client,
                                             std::string_view from_server,
                                             const x509::Key& server_key);

}  // namespace gaards::gss
