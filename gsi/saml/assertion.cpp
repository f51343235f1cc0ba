#include "gsi/saml/assertion.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/xml/schema.hpp"

namespace gaards::saml {
namespace {

xml::Document read_valid_assertion(std::string_view text) {
  static const xml::Schema schema(
      {"schema/external/saml-assertion-1.1.xsd", "schema/external/saml-assertion-2.0.xsd"});
  if (text.size() > largest_assertion) {
    throw Error("it is larger than the limit of {} bytes", largest_assertion);
  }
  auto document = xml::Document::parse(text, {.depth = 32, .elements = 5000});
  const auto root = document.root();
  if (!root.is(version1_space, "Assertion") && !root.is(version2_space, "Assertion")) {
    throw Error("it is not a SAML 1.1 or 2.0 Assertion element");
  }
  in_context("it breaks the SAML schema", [&] { schema.validate(document); });
  return document;
}

}  // namespace

SignedAssertion::SignedAssertion(std::string_view text, const Profile& profile)
    : document_(read_valid_assertion(text)),
      signature_(document_, document_.root().space() == version1_space ? "AssertionID" : "ID",
                 profile) {}

std::optional<Claims> SignedAssertion::verify(const x509::Key& key) const {
  if (!signature_.is_made_by(key)) return std::nullopt;
  return read_claims(document_.root());
}

std::optional<Claims> SignedAssertion::verify_attributes(const x509::Key& key) const {
  if (!signature_.is_made_by(key)) return std::nullopt;
  return read_attribute_claims(document_.root());
}

std::string proof_message(std::string_view assertion, Duration lifetime, int path_length) {
  return fmt::format("urn:gaards:key-proof\n{}\n{}\n{}\n", to_hex(sha256(assertion)),
                     lifetime.count(), path_length);
}

}  // namespace gaards::saml
