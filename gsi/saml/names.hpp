#pragma once

#include <string>
#include <string_view>

namespace gaards::saml {

inline constexpr std::string_view version1_space = "urn:oasis:names:tc:SAML:1.0:assertion";
inline constexpr std::string_view version2_space = "urn:oasis:names:tc:SAML:2.0:assertion";
inline constexpr std::string_view protocol_space = "urn:oasis:names:tc:SAML:2.0:protocol";
inline constexpr std::string_view metadata_space = "urn:oasis:names:tc:SAML:2.0:metadata";
inline constexpr std::string_view signature11_space = "http://www.w3.org/2009/xmldsig11#";

inline constexpr std::string_view password_method = "urn:oasis:names:tc:SAML:1.0:am:password";
inline constexpr std::string_view unspecified_method = "urn:oasis:names:tc:SAML:1.0:am:unspecified";

/// The REFEDS profile for a login with several factors.
inline constexpr std::string_view mfa_context = "https://refeds.org/profile/mfa";

/// Names an attribute. In SAML 2.0 the namespace is the NameFormat.
struct AttributeName {
  std::string space;
  std::string name;

  bool operator==(const AttributeName&) const = default;
};

inline constexpr std::string_view uri_attributes = "urn:mace:shibboleth:1.0:attributeNamespace:uri";

inline constexpr std::string_view uri_format = "urn:oasis:names:tc:SAML:2.0:attrname-format:uri";

/// Where an assertion says who its subject is. The defaults are caGrid's.
struct PersonAttributes {
  AttributeName user_id{"http://cabig.nci.nih.org/dorian", "localUserId"};
  AttributeName first_name{std::string(uri_attributes), "urn:mace:dir:attribute-def:givenName"};
  AttributeName last_name{std::string(uri_attributes), "urn:mace:dir:attribute-def:sn"};
  AttributeName email{std::string(uri_attributes), "urn:mace:dir:attribute-def:mail"};
};

struct Person {
  std::string user_id;
  std::string first_name;
  std::string last_name;
  std::string email;
};

}  // namespace gaards::saml
