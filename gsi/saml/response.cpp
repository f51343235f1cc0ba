#include "gsi/saml/response.hpp"

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "gsi/xml/edit.hpp"
#include "gsi/xml/encryption.hpp"

namespace gaards::saml {
namespace {

constexpr xml::Limits response_limits{.depth = 40, .elements = 5000};

xml::Document read_response(std::string_view text) {
  if (text.size() > largest_response)
    throw Error("it is larger than the limit of {} bytes", largest_response);
  auto document = xml::Document::parse(text, response_limits);
  if (!document.root().is(protocol_space, "Response")) throw Error("it is not a SAML 2.0 Response");
  return document;
}

void require_success(const xml::Element& status) {
  const auto code = status.child(protocol_space, "StatusCode");
  if (code.attribute("Value") == "urn:oasis:names:tc:SAML:2.0:status:Success") return;
  const auto detail = code.child(protocol_space, "StatusCode");
  const auto name = (detail ? detail : code).attribute("Value").value_or("no status");
  const auto message = status.child(protocol_space, "StatusMessage").text();
  throw Error("it says that you were not signed in: {}{}", quote(name.substr(name.rfind(':') + 1)),
              is_blank(message) ? "" : ", " + quote(trim(message)));
}

xml::Element only_assertion(const xml::Element& response) {
  auto found = response.children(version2_space, "Assertion");
  for (const auto& each : response.children(version2_space, "EncryptedAssertion"))
    found.push_back(each);
  if (found.size() != 1) throw Error("it must hold one assertion, and holds {}", found.size());
  return found.front();
}

xml::Element data_of(const xml::Element& encrypted) {
  return encrypted.child(xml::encryption_space, "EncryptedData");
}

/// It is inside the data, or beside it.
xml::WrappedKey key_of(const xml::Element& encrypted) {
  auto key = data_of(encrypted)
                 .child(xml::signature_space, "KeyInfo")
                 .child(xml::encryption_space, "EncryptedKey");
  if (!key) key = encrypted.child(xml::encryption_space, "EncryptedKey");
  if (!key) throw Error("its assertion is encrypted, and comes without an EncryptedKey");
  return xml::WrappedKey(key);
}

xml::Cipher cipher_in(const xml::Element& encrypted) {
  return xml::cipher_of(data_of(encrypted), Profile());
}

}  // namespace

Error undecryptable() {
  return Error(
      "its assertion cannot be decrypted, or no trusted identity provider signed it; the provider "
      "needs this server's current metadata");
}

Response::Response(std::string_view text, const Profile& profile)
    : profile_(profile), document_(read_response(text)) {
  const auto root = document_.root();
  require_success(root.child(protocol_space, "Status"));
  assertion_ = only_assertion(root);
  if (root.child(xml::signature_space, "Signature")) signature_.emplace(document_, "ID", profile);
  if (!is_encrypted()) return;
  if (encryption_method(data_of(assertion_)).ends_with("#tripledes-cbc"))
    throw Error("its assertion is encrypted with 3DES; the provider must use AES");
  cipher_in(assertion_);
  key_of(assertion_);
}

std::string Response::claimed_issuer() const {
  const auto own = issuer_of(document_.root());
  return own.empty() ? issuer_of(assertion_) : own;
}

std::optional<x509::Certificate> Response::claimed_signer() const {
  return signature_ ? signature_->claimed_signer() : std::nullopt;
}

std::string Response::destination() const {
  return document_.root().attribute("Destination").value_or("");
}

Secret Response::unverified_assertion(OwnKey own_key) const {
  if (!is_encrypted()) return Secret(assertion_.standalone());
  const auto key = own_key();
  try {
    // The plain text may use the prefixes around it.
    const auto copy = xml::Document::parse(assertion_.standalone(), response_limits);
    const auto data = data_of(copy.root());
    const auto cipher = cipher_in(assertion_);
    const auto plain = xml::decrypt(data, key_of(assertion_).unwrap(key, cipher), cipher);
    const auto holder = xml::prepend(copy.root(), "<holder><content/></holder>");
    xml::replace(holder.children().front(), xml::to_utf8(plain.reveal()), response_limits);
    if (const auto found = holder.children();
        found.size() == 1 && found.front().is(version2_space, "Assertion"))
      return Secret(found.front().standalone());
  } catch (const Error&) {
    throw undecryptable();
  }
  throw undecryptable();
}

std::optional<Response::Verified> Response::verify(const x509::Key& key, OwnKey own_key) const {
  if (!signature_ || !signature_->is_made_by(key)) return std::nullopt;
  auto text = unverified_assertion(own_key);
  const auto assertion = read_valid_assertion(text.reveal());
  const bool has_own = static_cast<bool>(assertion.root().child(xml::signature_space, "Signature"));
  if (has_own && !xml::EnvelopedSignature(assertion, "ID", profile_).is_made_by(key))
    throw Error("its assertion's own signature is wrong");
  auto claims = read_claims(assertion.root());
  if (claims.issuer != claimed_issuer()) throw Error("its assertion is of another issuer");
  return Verified{std::move(claims), has_own ? std::move(text) : Secret()};
}

}  // namespace gaards::saml
