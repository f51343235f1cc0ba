#include "gsi/saml/issue.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/x509/pem.hpp"
#include "gsi/xml/escape.hpp"
#include "gsi/xml/signature.hpp"

namespace gaards::saml {
namespace {

// Java clients pass an assertion on in the canonical form made with this list. Signing with the
// same list, and declaring the namespaces on the assertion itself, keeps the signature whole.
constexpr std::string_view inclusive_prefixes =
    "#default saml samlp ds xsd xsi code kind rw typens";

std::string confirmation_xml(const std::optional<x509::Key>& key) {
  if (!key) return "<ConfirmationMethod>urn:oasis:names:tc:SAML:1.0:cm:bearer</ConfirmationMethod>";
  return fmt::format("<ConfirmationMethod>{}</ConfirmationMethod>{}", holder_of_key,
                     key_info_xml(*key));
}

std::string attribute_xml(const AttributeName& name, std::string_view value) {
  return fmt::format(
      R"(<Attribute AttributeName="{}" AttributeNamespace="{}"><AttributeValue>{}</AttributeValue></Attribute>)",
      name.name, name.space, xml::escape(value));
}

std::string audience_xml(std::string_view audience) {
  if (audience.empty()) return "";
  return fmt::format(
      "<AudienceRestrictionCondition><Audience>{}</Audience></AudienceRestrictionCondition>",
      xml::escape(audience));
}

}  // namespace

std::string key_info_xml(const x509::Key& key) {
  return fmt::format(
      R"(<ds:KeyInfo xmlns:ds="{}"><DEREncodedKeyValue xmlns="{}">{}</DEREncodedKeyValue></ds:KeyInfo>)",
      xml::signature_space, signature11_space,
      to_base64(x509::read_blocks(key.public_pem()).front().der));
}

std::string issue_assertion(const Statement& statement, const x509::Credential& signer,
                            Digest digest, Time now) {
  const auto& certificate = signer.certificate();
  if (!certificate.is_valid_at(now)) {
    throw Error("the assertion-signing certificate {} is valid only from {} to {}",
                certificate.label(), format_time(certificate.not_before()),
                format_time(certificate.not_after()));
  }
  const auto& person = statement.person;
  const auto id = "_" + to_hex(random_bytes(16));
  const auto issuer = xml::escape(certificate.subject().comma_form());
  const auto subject = fmt::format(
      R"(<Subject><NameIdentifier Format="urn:oasis:names:tc:SAML:1.1:nameid-format:unspecified")"
      R"( NameQualifier="{}">{}</NameIdentifier><SubjectConfirmation>{}</SubjectConfirmation></Subject>)",
      issuer, xml::escape(person.user_id), confirmation_xml(statement.holder_key));
  const PersonAttributes named;
  const auto attributes = attribute_xml(named.user_id, person.user_id) +
                          attribute_xml(named.first_name, person.first_name) +
                          attribute_xml(named.last_name, person.last_name) +
                          attribute_xml(named.email, person.email);
  const auto text = fmt::format(
      R"(<Assertion xmlns="{space}" xmlns:saml="{space}" xmlns:samlp="urn:oasis:names:tc:SAML:1.0:protocol")"
      R"( xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:xsi="{xsi}" AssertionID="{id}")"
      R"( IssueInstant="{now}" Issuer="{issuer}" MajorVersion="1" MinorVersion="1">)"
      R"(<Conditions NotBefore="{now}" NotOnOrAfter="{end}">{audience}</Conditions>)"
      R"(<AuthenticationStatement AuthenticationInstant="{now}" AuthenticationMethod="{method}">)"
      R"({subject}</AuthenticationStatement><AttributeStatement>{subject}{attributes})"
      R"(</AttributeStatement>{signature}</Assertion>)",
      fmt::arg("space", version1_space), fmt::arg("xsi", xml::instance_space), fmt::arg("id", id),
      fmt::arg("now", format_date_time(now)), fmt::arg("issuer", issuer),
      fmt::arg("end", format_date_time(now + assertion_lifetime)),
      fmt::arg("audience", audience_xml(statement.audience)), fmt::arg("method", statement.method),
      fmt::arg("subject", subject), fmt::arg("attributes", attributes),
      fmt::arg("signature", xml::signature_template(id, inclusive_prefixes, signer, digest)));
  return xml::sign(xml::Document::parse(text), "AssertionID", signer.key);
}

}  // namespace gaards::saml
