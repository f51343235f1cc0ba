#include "gsi/saml/vocabulary.hpp"

#include "gsi/base/text.hpp"

namespace gaards::saml {
namespace {

constexpr KnownAttribute known_attributes[] = {
    {"subject-id", "urn:oasis:names:tc:SAML:attribute:subject-id", "", true, true},
    {"pairwise-id", "urn:oasis:names:tc:SAML:attribute:pairwise-id", "", true, true},
    {"eduPersonUniqueId", "urn:oid:1.3.6.1.4.1.5923.1.1.1.13", "", true, true},
    {"eduPersonTargetedID", "urn:oid:1.3.6.1.4.1.5923.1.1.1.10"},
    {"eduPersonPrincipalName", "urn:oid:1.3.6.1.4.1.5923.1.1.1.6", "", true, true},
    {"objectidentifier", "http://schemas.microsoft.com/identity/claims/objectidentifier"},
    {"uid", "urn:oid:0.9.2342.19200300.100.1.1"},
    {"givenName", "urn:oid:2.5.4.42", " firstname first_name given_name "},
    {"sn", "urn:oid:2.5.4.4", " surname lastname last_name family_name "},
    {"displayName", "urn:oid:2.16.840.1.113730.3.1.241"},
    {"cn", "urn:oid:2.5.4.3"},
    {"mail", "urn:oid:0.9.2342.19200300.100.1.3",
     " email emailaddress urn:oid:1.2.840.113549.1.9.1 "},
    {"eduPersonAffiliation", "urn:oid:1.3.6.1.4.1.5923.1.1.1.1", "", false, true},
    {"eduPersonScopedAffiliation", "urn:oid:1.3.6.1.4.1.5923.1.1.1.9", "", true, true},
    {"eduPersonEntitlement", "urn:oid:1.3.6.1.4.1.5923.1.1.1.7", " eduperson_entitlement "},
    {"isMemberOf", "urn:oid:1.3.6.1.4.1.5923.1.5.1.1"},
};

constexpr std::string_view name_prefixes[] = {
    "urn:mace:dir:attribute-def:", "http://schemas.xmlsoap.org/ws/2005/05/identity/claims/"};

}  // namespace

const KnownAttribute* known_attribute(std::string_view name) {
  auto bare = name;
  for (const auto prefix : name_prefixes) {
    if (bare.starts_with(prefix)) bare.remove_prefix(prefix.size());
  }
  const auto plain = lower_ascii(bare);
  const auto word = " " + plain + " ";
  for (const auto& known : known_attributes) {
    if (name == known.uri ||
        (plain.size() == known.name.size() && plain == lower_ascii(known.name)) ||
        known.aliases.find(word) != std::string_view::npos)
      return &known;
  }
  return nullptr;
}

}  // namespace gaards::saml
