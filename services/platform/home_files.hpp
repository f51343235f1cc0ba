#pragma once

#include "gsi/base/files.hpp"
#include "gsi/x509/bundle.hpp"

namespace gaards {

/// What a home folder holds, besides its settings.
namespace files {
inline constexpr const char* ca_certificates = "ca.pem";
inline constexpr const char* authn_certificate = "authn.pem";
inline constexpr const char* trust_directory = "certificates";
inline constexpr const char* store = "store";
inline constexpr const char* keys = "keys";
inline constexpr const char* host = "keys/host.pem";
inline constexpr const char* host_twin = "keys/host-sha256.pem";
inline constexpr const char* asserter = "keys/asserter.pem";
inline constexpr const char* authn_signer = "keys/authn.pem";
inline constexpr const char* sealing_key = "keys/sealing.key";
inline constexpr const char* postgresql = "keys/postgresql";  ///< If it is there, so is the store.
}  // namespace files

/// The first line of a file that must be closed to other users.
inline Secret read_private_secret(const std::string& path) {
  require_private(path);
  return read_secret(path);
}

/// Reads that file when asked. Without a path, there is no passphrase.
inline x509::Passphrase passphrase_in(const std::string& path) {
  if (path.empty()) return {};
  return [path] { return read_private_secret(path); };
}

}  // namespace gaards
