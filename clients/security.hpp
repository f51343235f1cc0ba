#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "gsi/base/error.hpp"
#include "gsi/wss/mechanism.hpp"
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

  /// An http address needs one of the other two. Signed messages need a credential.
  Mechanism mechanism = Mechanism::transport;

  /// For those two. A password or an assertion is encrypted whatever this says.
  Protection protection = Protection::privacy;

  /// If given, the server gets a proxy of this lifetime. It needs httpg or a conversation.
  std::optional<Duration> delegation;

  /// For a server that speaks only SSL 3.0, if it could not read `credential`.
  std::optional<x509::Credential> ssl3_credential;
  /// If given, it gets the path from each accepted server's certificate up to its anchor.
  std::function<void(const x509::Chain&)> on_accepted;

  /// Why the holder of this chain is not the server at `host`, or nothing if it is.
  std::optional<Error> refusal_of(const x509::Chain& chain, const std::string& host) const;
  /// The same, as text.
  std::optional<std::string> objection_to(const x509::Chain& chain, const std::string& host) const;

  /// Trusts the directory that Globus would, or a file of CAs in its place, and calls anonymously.
  static ClientSecurity anonymous();

  /// As anonymous, with the credential that Globus would use, if there is one.
  static ClientSecurity from_environment(const x509::Passphrase& passphrase = {});
};

}  // namespace gaards
