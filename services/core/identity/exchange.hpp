#pragma once

#include "services/core/identity/core.hpp"

namespace gaards::identity {

inline constexpr int longest_proxy_path = 16;

/// An assertion, and what its subject wants for it.
struct CredentialRequest {
  std::string assertion;
  Duration lifetime{};

  /// Asks for a proxy. It is one only under a policy that keeps a long-term credential.
  std::optional<int> path_length;

  /// With a bearer assertion: the key to certify, in PEM.
  std::string public_key;

  /// With a key-bound assertion: that key's signature over saml::proof_message, in base64.
  std::optional<std::string> proof;
};

/// Turns an assertion into a chain, leaf first. A grid account is made at a user's first request,
/// and stays even if she is then refused, so that an administrator can approve it.
x509::Chain exchange_assertion(const Core& core, const CredentialRequest& request);

/// A certificate for a caller who has signed in at this server itself. Never use it for one who has
/// only shown a credential, or she could prolong that for ever.
x509::Certificate certify_caller(const Core& core, const Caller& caller,
                                 const std::string& public_key, Duration lifetime);

/// Takes a local user through a login, from the assertion that her password would get to the
/// signed certificate, and keeps nothing. Throws whatever would stop her.
void rehearse_login(const Core& core, const std::string& user_id);

}  // namespace gaards::identity
