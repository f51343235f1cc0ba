#include "gsi/saml/assertion.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/xml/edit.hpp"
#include "gsi/xml/schema.hpp"

namespace gaards::saml {
namespace {

constexpr xml::Limits assertion_limits{.depth = 32, .elements = 5000};

/// Those that have a type or a structure, which may be a vendor's own, or use a prefix that was
/// lost on the way.
std::vector<xml::Element> typed_values(const xml::Element& assertion) {
  const auto space = assertion.space();
  std::vector<xml::Element> found;
  for (const auto& statement : assertion.children(space, "AttributeStatement")) {
    for (const auto& attribute : statement.children(space, "Attribute")) {
      for (const auto& value : attribute.children(space, "AttributeValue")) {
        if (value.attribute("type", xml::instance_space) || !value.children().empty())
          found.push_back(value);
      }
    }
  }
  return found;
}

xml::Document without_typed_values(const xml::Document& document) {
  if (typed_values(document.root()).empty()) return document;
  const auto copy = xml::Document::parse(document.text(), assertion_limits);
  for (const auto& value : typed_values(copy.root())) xml::clear(value);
  return xml::Document::parse(copy.root().standalone(), assertion_limits);
}

}  // namespace

xml::Document read_valid_assertion(std::string_view text) {
  static const xml::Schema schema(
      {"schema/external/saml-assertion-1.1.xsd", "schema/external/saml-assertion-2.0.xsd"});
  if (text.size() > largest_assertion) {
    throw Error("it is larger than the limit of {} bytes", largest_assertion);
  }
  auto document = xml::Document::parse(text, assertion_limits);
  const auto root = document.root();
  if (!root.is(version1_space, "Assertion") && !root.is(version2_space, "Assertion")) {
    throw Error("it is not a SAML 1.1 or 2.0 Assertion element");
  }
  in_context("it breaks the SAML schema", [&] { schema.validate(without_typed_values(document)); });
  return document;
}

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
