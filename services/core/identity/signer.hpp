#pragma once

#include "gsi/saml/claims.hpp"
#include "services/core/identity/core.hpp"

namespace gaards::identity {

/// An assertion or a Response. All but `verify` are hints.
struct SignedMessage {
  std::string issuer;
  std::optional<x509::Certificate> certificate;
  bool is_version2 = false;
  std::size_t size = 0;
  FunctionRef<std::optional<saml::Claims>(const x509::Key&)> verify;
};

struct Signer {
  IdpRecord idp;  ///< Its id is 0 if it is a federation's, and nobody has logged in there.
  saml::Entity entity;
  x509::Certificate certificate;
  saml::Claims claims;
};

/// The provider whose key verifies it: the one that its issuer names, or else one that has no
/// entity id. Throws an Error if there is none.
Signer find_signer(const Core& core, const SignedMessage& message);

}  // namespace gaards::identity
