#pragma once

#include "services/daemon/home.hpp"

// The life of Dorian's CAs: made or adopted, trusted ahead, activated, retired. A new CA keeps
// all of its predecessor's name but the last part, and so every identity stays as it is.
namespace gaards::daemon {

/// Where a CA comes from: a subject to make one under, or an existing one.
struct AuthoritySource {
  std::string subject;
  std::string certificate_file;  ///< With the CAs above it, if it is a subordinate.
  std::string key;               ///< A file or a PKCS#11 URI.
  std::string secret_file;
  std::string module;
};

/// Stores a CA as the next one, registers it with the GTS at the active one's trust levels, and
/// puts it in the trust directory.
x509::Certificate prepare_authority(Home& home, const AuthoritySource& source);

/// Has the next CA sign from now on, and gives Dorian's own provider a new signing key under it.
x509::Certificate activate_authority(Home& home);

/// Stops trusting a former CA, or a next one that is not wanted. Without `force`, this is refused
/// while a certificate of its is in use.
void retire_authority(Home& home, std::int64_t id, bool force);

}  // namespace gaards::daemon
