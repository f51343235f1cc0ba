#pragma once

#include "gsi/base/function_ref.hpp"
#include "gsi/saml/assertion.hpp"

namespace gaards::saml {

inline constexpr std::size_t largest_response = 512 << 10;

/// The one answer to whatever goes wrong with an encrypted assertion that nothing has vouched for
/// yet. Different answers would let a stranger decrypt AES-CBC.
Error undecryptable();

/// An incoming SAML 2.0 Response with one assertion. Either of them may be signed, or both.
class Response {
 public:
  /// Throws on another shape, on an algorithm that is refused, and on an error status, with the
  /// provider's reason.
  Response(std::string_view text, const Profile& profile);

  std::size_t size() const { return document_.text().size(); }
  bool is_signed() const { return signature_.has_value(); }
  bool is_encrypted() const { return assertion_.name() == "EncryptedAssertion"; }

  // Hints, which prove nothing.
  std::string claimed_issuer() const;
  std::optional<x509::Certificate> claimed_signer() const;
  std::string destination() const;

  /// Gives the key to decrypt with, if one is needed.
  using OwnKey = FunctionRef<x509::Key()>;

  /// The assertion as a document of its own. Nothing is known of who made it.
  Secret unverified_assertion(OwnKey own_key) const;

  struct Verified {
    Claims claims;
    Secret signed_assertion;  ///< Empty unless the assertion has a signature of its own.
  };

  /// If `key` signed the Response and nothing was changed since. Only then is it decrypted.
  std::optional<Verified> verify(const x509::Key& key, OwnKey own_key) const;

 private:
  Profile profile_;
  xml::Document document_;
  xml::Element assertion_;
  std::optional<xml::EnvelopedSignature> signature_;
};

}  // namespace gaards::saml
