#pragma once

#include <memory>
#include <optional>

#include "gsi/x509/credential.hpp"
#include "gsi/x509/trust_store.hpp"

namespace gaards {

/// Whom a client trusts, and as whom it calls.
struct ClientSecurity {
  std::shared_ptr<const x509::TrustStore> trust;

  /// Without one, calls are anonymous.
  std::optional<x509::Credential> credential;

  Profile profile{};

  /// If given, the server must have this identity. If not, its certificate must name its host.
  GridIdentity server_identity;

  /// See x509::ValidationRules.
  bool tolerate_outdated_crl = false;

  Duration timeout = std::chrono::minutes(2);

  /// Trusts the directory that Globus would, and calls anonymously.
  static ClientSecurity anonymous();

  /// As anonymous, with the credential that Globus would use, if there is one.
  static ClientSecurity from_environment(const x509::Passphrase& passphrase = {});
};

}  // namespace gaards
