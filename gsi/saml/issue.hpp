#pragma once

#include <optional>
#include <string>

#include "gsi/saml/names.hpp"
#include "gsi/x509/credential.hpp"

namespace gaards::saml {

inline constexpr Duration assertion_lifetime = std::chrono::minutes(2);

inline constexpr std::string_view holder_of_key = "urn:oasis:names:tc:SAML:1.0:cm:holder-of-key";

/// A ds:KeyInfo for a subject's confirmation.
std::string key_info_xml(const x509::Key& key);

/// That a person has just logged in.
struct Statement {
  Person person;
  std::string_view method = password_method;

  /// With a key, the assertion serves only whoever proves to hold it. Without, its bearer.
  std::optional<x509::Key> holder_key;

  /// The one service that may accept it. Empty for any.
  std::string audience;
};

/// A signed SAML 1.1 assertion in the layout that caGrid's clients carry without breaking it.
/// Throws if the signer's certificate is not valid now.
std::string issue_assertion(const Statement& statement, const x509::Credential& signer,
                            Digest digest, Time now);

}  // namespace gaards::saml
