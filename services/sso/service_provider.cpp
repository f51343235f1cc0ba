#include "services/sso/service_provider.hpp"

#include "gsi/saml/vocabulary.hpp"
#include "gsi/x509/issue.hpp"
#include "gsi/xml/escape.hpp"
#include "gsi/xml/signature.hpp"
#include "model/common/url.hpp"
#include "services/sso/records.hpp"

namespace gaards::sso {
namespace {

constexpr std::string_view post_binding = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST";
constexpr std::string_view saml_key_purpose = "the service provider's key";

/// The binding demands DEFLATE, and one stored block is that (RFC 1951 section 3.2.4).
std::string as_stored_block(const std::string& bytes) {
  const auto low = static_cast<char>(bytes.size());
  const auto high = static_cast<char>(bytes.size() >> 8);
  return std::string{1, low, high, static_cast<char>(~low), static_cast<char>(~high)} + bytes;
}

/// A provider answers with the first of the classes that it can.
std::string requested_context(identity::Mfa mfa) {
  if (mfa < identity::Mfa::request) return "";
  const auto entry = [](std::string_view prefix, std::string_view name) {
    return fmt::format(R"(<AuthnContextClassRef xmlns="{}">{}{}</AuthnContextClassRef>)",
                       saml::version2_space, prefix, name);
  };
  auto classes = entry("", saml::mfa_context);
  for (const auto* name : {"X509", "Kerberos", "PasswordProtectedTransport", "Password"}) {
    if (mfa != identity::Mfa::require)
      classes += entry("urn:oasis:names:tc:SAML:2.0:ac:classes:", name);
  }
  return fmt::format(R"(<RequestedAuthnContext Comparison="exact">{}</RequestedAuthnContext>)",
                     classes);
}

std::string in_english(std::string_view name, const std::string& text) {
  return text.empty() ? ""
                      : fmt::format(R"(<{0} xml:lang="en">{1}</{0}>)", name, xml::escape(text));
}

std::string key_descriptors(const x509::Certificate& certificate) {
  const auto key = fmt::format(
      "<ds:KeyInfo><ds:X509Data><ds:X509Certificate>{}</ds:X509Certificate></ds:X509Data></"
      "ds:KeyInfo>",
      to_base64(certificate.der()));
  std::string methods;
  for (const auto* method :
       {"2009/xmlenc11#aes128-gcm", "2009/xmlenc11#aes256-gcm", "2001/04/xmlenc#aes128-cbc",
        "2001/04/xmlenc#aes256-cbc", "2001/04/xmlenc#rsa-oaep-mgf1p", "2009/xmlenc11#rsa-oaep"})
    methods += fmt::format(R"(<EncryptionMethod Algorithm="http://www.w3.org/{}"/>)", method);
  return fmt::format(
      R"(<KeyDescriptor use="signing">{0}</KeyDescriptor><KeyDescriptor use="encryption">{0}{1}</KeyDescriptor>)",
      key, methods);
}

std::string requested_attributes() {
  std::string text;
  for (const auto* name : {"subject-id", "pairwise-id", "eduPersonUniqueId",
                           "eduPersonPrincipalName", "givenName", "sn", "displayName", "mail",
                           "eduPersonScopedAffiliation", "eduPersonEntitlement", "isMemberOf"})
    text += fmt::format(R"(<RequestedAttribute FriendlyName="{}" Name="{}" NameFormat="{}"/>)",
                        name, saml::known_attribute(name)->uri, saml::uri_format);
  return text;
}

std::string contact(std::string_view type, const std::string& name, const std::string& address) {
  const bool is_security = type == "security";
  return address.empty()
             ? ""
             : fmt::format(
                   R"(<ContactPerson contactType="{}"{}><GivenName>{}</GivenName><EmailAddress>mailto:{}</EmailAddress></ContactPerson>)",
                   is_security ? "other" : type,
                   is_security
                       ? R"( xmlns:remd="http://refeds.org/metadata" remd:contactType="http://refeds.org/metadata/contactType/security")"
                       : "",
                   xml::escape(name), xml::escape(address));
}

}  // namespace

ServiceProvider::ServiceProvider(const identity::Core& core, const MetadataSettings& settings,
                                 const std::string& origin)
    : entity_id(fmt::format("{}{}/metadata", origin, login_path)),
      consumer_url(fmt::format("{}{}/saml", origin, login_path)),
      core_(core),
      settings_(settings),
      origin_(origin) {}

const x509::Credential& ServiceProvider::credential() const {
  const std::lock_guard lock(mutex_);
  if (credential_) return *credential_;
  const auto& sealing_key = core_.installation.sealing_key;
  auto sealed =
      core_.store.read([](const store::Reader& reader) { return tables::saml_key.find(reader); });
  if (!sealed) {
    const auto now = core_.clock.now();
    const auto key = x509::Key::generate_rsa(3072);
    const auto certificate = x509::self_sign(
        {.subject = x509::Name::parse("/CN=GAARDS").with("CN", Url::parse(origin_).host),
         .key = key,
         .serial = random_serial(),
         .not_before = now - x509::backdating,
         .not_after = now + 2 * ca::authority_lifetime},
        Digest::sha256);
    sealed = core_.store.write([&](store::Transaction& txn) {
      if (!tables::saml_key.has(txn))
        tables::saml_key.put(
            txn, seal(sealing_key, saml_key_purpose, x509::Credential{{certificate}, key}.pem()));
      return tables::saml_key.get(txn);
    });
  }
  const auto kept =
      x509::Bundle::parse_with_keys(unseal(sealing_key, saml_key_purpose, *sealed).reveal(), {});
  return credential_.emplace(x509::Credential{kept.certificates, kept.keys.at(0)});
}

std::string ServiceProvider::metadata() const {
  const auto& own = settings_;
  const auto home = own.information_url.empty() ? origin_ + "/" : own.information_url;
  const auto& organisation = own.organisation.empty() ? own.name : own.organisation;
  return fmt::format(
      R"(<EntityDescriptor xmlns="{}" xmlns:ds="{}" xmlns:mdui="urn:oasis:names:tc:SAML:metadata:ui" entityID="{}">)"
      R"(<Extensions><EntityAttributes xmlns="urn:oasis:names:tc:SAML:metadata:attribute">)"
      R"(<Attribute xmlns="{}" Name="urn:oasis:names:tc:SAML:profiles:subject-id:req" NameFormat="{}">)"
      R"(<AttributeValue>any</AttributeValue></Attribute></EntityAttributes></Extensions>)"
      R"(<SPSSODescriptor protocolSupportEnumeration="{}" WantAssertionsSigned="true">)"
      R"(<Extensions><mdui:UIInfo>{}</mdui:UIInfo></Extensions>{})"
      R"(<NameIDFormat>urn:oasis:names:tc:SAML:2.0:nameid-format:persistent</NameIDFormat>)"
      R"(<NameIDFormat>urn:oasis:names:tc:SAML:2.0:nameid-format:transient</NameIDFormat>)"
      R"(<AssertionConsumerService Binding="{}" Location="{}" index="0"/>)"
      R"(<AttributeConsumingService index="0">{}{}</AttributeConsumingService></SPSSODescriptor>)"
      "<Organization>{}</Organization>{}</EntityDescriptor>\n",
      saml::metadata_space, xml::signature_space, xml::escape(entity_id), saml::version2_space,
      saml::uri_format, saml::protocol_space,
      in_english("mdui:DisplayName", own.name) + in_english("mdui:Description", own.description) +
          (own.logo_url.empty() ? ""
                                : fmt::format(R"(<mdui:Logo height="60" width="80">{}</mdui:Logo>)",
                                              xml::escape(own.logo_url))) +
          in_english("mdui:InformationURL", home) +
          in_english("mdui:PrivacyStatementURL", own.privacy_url),
      key_descriptors(credential().certificate()), post_binding, xml::escape(consumer_url),
      in_english("ServiceName", own.name), requested_attributes(),
      in_english("OrganizationName", organisation) +
          in_english("OrganizationDisplayName", organisation) + in_english("OrganizationURL", home),
      contact("technical", organisation, own.technical_contact) +
          contact("support", organisation, own.support_contact) +
          contact("security", organisation, own.security_contact));
}

std::string ServiceProvider::request_url(const saml::Entity& entity, identity::Mfa mfa,
                                         const Attempt& attempt) const {
  const auto& url = entity.sign_on_url;
  const auto request = to_base64(as_stored_block(fmt::format(
      R"(<AuthnRequest xmlns="{}" ID="{}" Version="2.0" IssueInstant="{}" Destination="{}" ProtocolBinding="{}")"
      R"( AssertionConsumerServiceURL="{}"><Issuer xmlns="{}">{}</Issuer>{}</AuthnRequest>)",
      saml::protocol_space, attempt.request_id(), format_time(core_.clock.now()), xml::escape(url),
      post_binding, xml::escape(consumer_url), saml::version2_space, xml::escape(entity_id),
      requested_context(attempt.wants_mfa ? identity::Mfa::require : mfa))));
  std::vector<std::pair<std::string, std::string>> fields{{"SAMLRequest", request}};
  if (entity.wants_signed_requests) {
    fields.emplace_back("SigAlg", "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256");
    fields.emplace_back("Signature",
                        to_base64(credential().key.sign(with_query("", fields).substr(1))));
  }
  return with_query(url, fields);
}

}  // namespace gaards::sso
