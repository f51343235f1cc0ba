#pragma once

#include <optional>
#include <string>

#include "gsi/x509/credential.hpp"
#include "gsi/xml/document.hpp"

// Enveloped XML signatures over a whole document, by xmlsec1.
namespace gaards::xml {

inline constexpr std::string_view signature_space = "http://www.w3.org/2000/09/xmldsig#";

/// A ds:Signature element to place in the root with this id, for `sign` to fill in.
/// `prefixes` is the InclusiveNamespaces list.
std::string signature_template(std::string_view id, std::string_view prefixes,
                               const x509::Credential& signer, Digest digest);

/// Fills in the template, and returns the signed document.
std::string sign(const Document& document, const std::string& id_attribute, const x509::Key& key);

/// The signature of a document's root, found to have the one shape that is accepted: a child of
/// the root, with one reference, to the root, through the enveloped and exclusive transforms only.
/// So whatever is read from the root, outside the signature itself, is what was signed.
class EnvelopedSignature {
 public:
  /// Throws on any other shape, a repeated id, or an algorithm that the profile refuses.
  EnvelopedSignature(const Document& document, const std::string& id_attribute,
                     const Profile& profile);

  /// The certificate in KeyInfo. It is not signed, and only tells which key to try first.
  std::optional<x509::Certificate> claimed_signer() const;

  bool is_made_by(const x509::Key& key) const;

 private:
  Element signature_;
};

}  // namespace gaards::xml
