#pragma once

#include <memory>
#include <optional>
#include <string>

#include "gsi/base/named.hpp"
#include "gsi/wss/mechanism.hpp"
#include "gsi/x509/certificate.hpp"

namespace gaards {

namespace x509 {
struct Credential;
}

/// Who makes a call, as the container established it.
struct Caller {
  GridIdentity identity;  ///< Empty for a caller without a certificate.
  std::string address;    ///< The network address, for limits on guessing.

  /// A proxy of hers with its key, if she delegated one. It is valid, and is never stored.
  std::shared_ptr<const x509::Credential> delegated;

  /// What established her identity, and what protected the call, if anything did.
  Mechanism mechanism = Mechanism::transport;
  std::optional<Protection> protection;
  std::string_view transport;

  /// Her own, above any proxies. None in a browser.
  std::optional<x509::Certificate> certificate;
  bool has_mfa_session = false;  ///< See identity::has_mfa.

  bool is_anonymous() const { return identity.empty(); }
  std::string label() const { return is_anonymous() ? "<anonymous>" : identity.str(); }
};

/// Throws an Error unless the text could be someone's grid identity.
void check_grid_identity(const std::string& text);

/// Stands for the server itself in audit records.
inline constexpr std::string_view system_reporter = "System";

}  // namespace gaards
