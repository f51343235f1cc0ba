#include "gsi/saml/membership.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/saml/assertion.hpp"
#include "gsi/saml/issue.hpp"
#include "gsi/x509/embedded.hpp"
#include "gsi/xml/escape.hpp"

namespace gaards::saml {
namespace {

constexpr std::string_view vo_attribute_prefix = "urn:gaards:vo:";

std::string vo_attribute_xml(std::string_view kind, const std::vector<std::string>& attributes) {
  std::string values;
  for (const std::string_view each : attributes) {
    if (each.substr(0, each.find(':')) != kind) continue;
    values += fmt::format("<vo:AttributeValue>{}</vo:AttributeValue>",
                          xml::escape(each.substr(kind.size() + 1)));
  }
  if (values.empty()) return "";
  return fmt::format(
      R"(<vo:Attribute AttributeName="{}{}" AttributeNamespace="{}">{}</vo:Attribute>)",
      vo_attribute_prefix, kind, uri_attributes, values);
}

/// Nothing for empty content.
std::string element_around(std::string_view name, const std::string& content) {
  return content.empty() ? "" : fmt::format("<vo:{0}>{1}</vo:{0}>", name, content);
}

}  // namespace

// It has no default namespace and a prefix of its own, since a signature inside it may cover the
// usual ones wherever they are declared.
std::string issue_membership(const MembershipStatement& statement,
                             const x509::Credential& authority, Digest digest, Time now) {
  const auto id = "_" + to_hex(random_bytes(16));
  const auto& [vo, attributes] = statement.membership;
  const auto& key = statement.holder_key;
  const auto subject =
      element_around("NameIdentifier", xml::escape(statement.identity.str())) +
      element_around("SubjectConfirmation",
                     key ? element_around("ConfirmationMethod", std::string(holder_of_key)) +
                               key_info_xml(*key)
                         : "");
  const auto& home = statement.home_assertion;
  const auto text = fmt::format(
      R"(<vo:Assertion xmlns:vo="{}" AssertionID="{}" IssueInstant="{}" Issuer="{}" MajorVersion="1")"
      R"( MinorVersion="1"><vo:Conditions NotOnOrAfter="{}">{}</vo:Conditions>{}{}{}</vo:Assertion>)",
      version1_space, id, format_date_time(now),
      xml::escape(authority.certificate().subject().comma_form()),
      format_date_time(statement.until),
      element_around("AudienceRestrictionCondition",
                     element_around("Audience", xml::escape(statement.audience))),
      element_around("Advice", home.empty() ? "" : xml::Document::parse(home).root().standalone()),
      element_around("AttributeStatement", element_around("Subject", subject) +
                                               vo_attribute_xml("name", {"name:" + vo}) +
                                               vo_attribute_xml("group", attributes) +
                                               vo_attribute_xml("role", attributes)),
      xml::signature_template(id, "vo", authority, digest));
  return xml::sign(xml::Document::parse(text), "AssertionID", authority.key);
}

Membership membership_in(const x509::Certificate& holder, const x509::Certificate& authority,
                         const Profile& profile, Time now) {
  const auto text = x509::embedded_assertion(holder);
  if (!text) throw Error("her certificate holds no assertion");
  if (!authority.is_valid_at(now)) throw Error("the authority's certificate is not valid now");
  const auto claims = in_context("the assertion in her certificate is refused", [&] {
    auto read = SignedAssertion(*text, profile).verify_attributes(authority.public_key());
    if (!read) throw Error("this authority did not sign it");
    if (read->subject != holder.subject().slash_form() || read->holder_key != holder.public_key())
      throw Error("it was made for another certificate");
    read->check_conditions(now, std::chrono::minutes(1), std::chrono::days(366), {});
    return std::move(*read);
  });
  Membership membership;
  for (const auto& [name, values] : claims.attributes) {
    if (!name.name.starts_with(vo_attribute_prefix)) continue;
    const auto kind = name.name.substr(vo_attribute_prefix.size());
    for (const auto& value : values) {
      if (kind == "name") {
        membership.vo = value;
      } else {
        membership.attributes.push_back(fmt::format("{}:{}", kind, value));
      }
    }
  }
  return membership;
}

}  // namespace gaards::saml
