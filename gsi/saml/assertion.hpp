#pragma once

#include <optional>
#include <string>

#include "gsi/saml/claims.hpp"
#include "gsi/xml/signature.hpp"

namespace gaards::saml {

inline constexpr std::size_t largest_assertion = 256 << 10;

/// Throws unless the text is a schema-valid assertion. An attribute's value may be of any type.
xml::Document read_valid_assertion(std::string_view text);

/// An incoming SAML 1.1 or 2.0 assertion. What it says can be had only by naming the key that
/// signed it.
class SignedAssertion {
 public:
  /// Throws unless the text is a schema-valid assertion with a signature of the accepted shape.
  SignedAssertion(std::string_view text, const Profile& profile);

  /// A hint at who signed it, which proves nothing.
  std::optional<x509::Certificate> claimed_signer() const { return signature_.claimed_signer(); }

  bool is_version2() const { return document_.root().space() == version2_space; }
  std::string claimed_issuer() const { return issuer_of(document_.root()); }

  /// Its claims, if `key` signed it and nothing was changed since.
  std::optional<Claims> verify(const x509::Key& key) const;

  /// The same for an attribute authority's assertion.
  std::optional<Claims> verify_attributes(const x509::Key& key) const;

 private:
  xml::Document document_;
  xml::EnvelopedSignature signature_;
};

/// What the holder of a key-bound assertion signs to prove that she has the key. It covers the
/// whole request, so that the proof cannot be moved to another.
std::string proof_message(std::string_view assertion, Duration lifetime, int path_length);

}  // namespace gaards::saml
