#pragma once

#include <optional>

#include "clients/dorian/client.hpp"

namespace gaards::dorian {

struct LoginOptions {
  Duration lifetime = std::chrono::hours(12);

  /// Asks for a proxy from which this many further proxies may follow. Dorian gives one only
  /// under a user policy that keeps long-term credentials, and otherwise a plain certificate.
  std::optional<int> proxy_path_length;

  /// Binds the assertion to the new key, so that it is worthless to anyone who sees it.
  bool bind_key = false;
};

/// Logs in at `provider`, which may be `dorian` itself, and returns a grid credential.
/// Its private key is made here and is sent nowhere.
x509::Credential log_in(Client& dorian, authn::IdentityProvider& provider,
                        const authn::Login& login, const LoginOptions& options = {});

/// As log_in, with a bearer assertion that was obtained in another way.
x509::Credential exchange_assertion(Client& dorian, const std::string& assertion,
                                    const LoginOptions& options = {});

}  // namespace gaards::dorian
