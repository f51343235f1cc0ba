#include "gsi/saml/claims.hpp"

#include <algorithm>

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "gsi/xml/signature.hpp"

namespace gaards::saml {
namespace {

using xml::Element;

constexpr std::string_view basic_format = "urn:oasis:names:tc:SAML:2.0:attrname-format:basic";
constexpr std::string_view unspecified_format =
    "urn:oasis:names:tc:SAML:2.0:attrname-format:unspecified";

std::string trimmed_text(const Element& element) { return std::string(trim(element.text())); }

/// Narrows the claims' window to an element's NotBefore and NotOnOrAfter.
void narrow_window(Claims& claims, const Element& element) {
  if (const auto start = element.attribute("NotBefore")) {
    claims.not_before = std::max(claims.not_before.value_or(Time::min()), parse_time(*start));
  }
  if (const auto end = element.attribute("NotOnOrAfter")) {
    claims.not_on_or_after = std::min(claims.not_on_or_after, parse_time(*end));
  }
}

void read_conditions(Claims& claims, const Element& conditions) {
  narrow_window(claims, conditions);
  for (const auto& condition : conditions.children()) {
    const auto name = condition.name();
    if (name == "AudienceRestrictionCondition" || name == "AudienceRestriction") {
      auto& audience = claims.audiences.emplace_back();
      for (const auto& member : condition.children()) audience.push_back(trimmed_text(member));
    } else if (name == "DoNotCacheCondition" || name == "OneTimeUse") {
      claims.single_use = true;
    } else {
      throw Error("its condition {} is not understood", quote(name));
    }
  }
}

x509::Key read_holder_key(const Element& parent) {
  const auto info = parent.child(xml::signature_space, "KeyInfo");
  if (const auto key = info.child(signature11_space, "DEREncodedKeyValue")) {
    return x509::Key::parse_public(from_base64(key.text()));
  }
  const auto certificate =
      info.child(xml::signature_space, "X509Data").child(xml::signature_space, "X509Certificate");
  if (!certificate)
    throw Error("its holder's key must be a DEREncodedKeyValue or an X509Certificate");
  return x509::Certificate::parse(from_base64(certificate.text())).public_key();
}

Element only_statement(const Element& assertion, std::string_view name) {
  const auto found = assertion.children(assertion.space(), name);
  if (found.size() != 1) throw Error("it must have exactly one {}, and has {}", name, found.size());
  return found.front();
}

void read_attributes(Claims& claims, const Element& statement, bool is_version2) {
  for (const auto& attribute : statement.children(statement.space(), "Attribute")) {
    auto& read = claims.attributes.emplace_back();
    read.name = {attribute.attribute(is_version2 ? "NameFormat" : "AttributeNamespace")
                     .value_or(std::string(unspecified_format)),
                 attribute.attribute(is_version2 ? "Name" : "AttributeName").value_or("")};
    for (const auto& value : attribute.children()) read.values.push_back(value.text());
  }
}

void read_subject(Claims& claims, const Element& statement) {
  constexpr auto space = version1_space;
  const auto subject = statement.child(space, "Subject");
  claims.subject = subject.child(space, "NameIdentifier").text();
  claims.subject_format = subject.child(space, "NameIdentifier").attribute("Format").value_or("");
  const auto confirmation = subject.child(space, "SubjectConfirmation");
  for (const auto& method : confirmation.children(space, "ConfirmationMethod")) {
    if (trimmed_text(method).ends_with(":holder-of-key"))
      claims.holder_key = read_holder_key(confirmation);
  }
}

void read_version1(Claims& claims, const Element& assertion) {
  constexpr auto space = version1_space;
  claims.id = assertion.attribute("AssertionID").value_or("");
  const auto login = only_statement(assertion, "AuthenticationStatement");
  claims.method = login.attribute("AuthenticationMethod").value_or("");
  read_subject(claims, login);
  for (const auto& statement : assertion.children(space, "AttributeStatement")) {
    const auto named = statement.child(space, "Subject").child(space, "NameIdentifier");
    if (named.text() != claims.subject) {
      throw Error("its attributes are about someone other than the one who logged in");
    }
    read_attributes(claims, statement, false);
  }
}

std::string_view version1_method(std::string_view context_class) {
  constexpr std::string_view prefix = "urn:oasis:names:tc:SAML:2.0:ac:classes:";
  constexpr std::string_view hardware = "urn:oasis:names:tc:SAML:1.0:am:HardwareToken";
  constexpr std::pair<std::string_view, std::string_view> equivalents[] = {
      {"Password", password_method},
      {"PasswordProtectedTransport", password_method},
      {"Kerberos", "urn:ietf:rfc:1510"},
      {"SecureRemotePassword", "urn:ietf:rfc:2945"},
      {"TLSClient", "urn:ietf:rfc:2246"},
      {"XMLDSig", "urn:ietf:rfc:3075"},
      {"X509", "urn:oasis:names:tc:SAML:1.0:am:X509-PKI"},
      {"PGP", "urn:oasis:names:tc:SAML:1.0:am:PGP"},
      {"SPKI", "urn:oasis:names:tc:SAML:1.0:am:SPKI"},
      {"Smartcard", hardware},
      {"SmartcardPKI", hardware},
      {"TimeSyncToken", hardware}};
  for (const auto& [name, method] : equivalents) {
    if (context_class.starts_with(prefix) && context_class.substr(prefix.size()) == name)
      return method;
  }
  return unspecified_method;
}

void read_version2(Claims& claims, const Element& assertion) {
  constexpr auto space = version2_space;
  if (assertion.attribute("Version") != "2.0") throw Error("its Version is not 2.0");
  // Institutions sign SAML 2.0 for many services, any of which could pass an assertion on to us.
  if (claims.audiences.empty()) throw Error("a SAML 2.0 assertion must name its audience");
  claims.id = assertion.attribute("ID").value_or("");
  const auto login = only_statement(assertion, "AuthnStatement");
  const auto context =
      trimmed_text(login.child(space, "AuthnContext").child(space, "AuthnContextClassRef"));
  claims.method = version1_method(context);
  claims.has_mfa =
      context == mfa_context || context == "http://schemas.microsoft.com/claims/multipleauthn";
  if (const auto end = login.attribute("SessionNotOnOrAfter"))
    claims.session_end = parse_time(*end);
  const auto name = assertion.child(space, "Subject").child(space, "NameID");
  claims.subject = name.text();
  claims.subject_format = name.attribute("Format").value_or("");
  bool confirmed = false;
  for (const auto& way : assertion.child(space, "Subject").children(space, "SubjectConfirmation")) {
    const auto method = way.attribute("Method").value_or("");
    const auto data = way.child(space, "SubjectConfirmationData");
    if (method == "urn:oasis:names:tc:SAML:2.0:cm:holder-of-key") {
      claims.holder_key = read_holder_key(data);
    } else if (method != "urn:oasis:names:tc:SAML:2.0:cm:bearer") {
      continue;
    }
    narrow_window(claims, data);
    claims.in_response_to = data.attribute("InResponseTo").value_or("");
    claims.recipient = data.attribute("Recipient").value_or("");
    confirmed = true;
  }
  if (!confirmed) throw Error("its subject is confirmed neither as bearer nor as holder of a key");
  for (const auto& statement : assertion.children(space, "AttributeStatement")) {
    read_attributes(claims, statement, true);
  }
}

void read_attribute_statement(Claims& claims, const Element& assertion) {
  if (assertion.space() != version1_space) throw Error("it is not SAML 1.1");
  const auto statement = only_statement(assertion, "AttributeStatement");
  read_subject(claims, statement);
  read_attributes(claims, statement, false);
}

Claims read_with(void (*read_statements)(Claims&, const Element&), const Element& assertion) {
  Claims claims;
  claims.issued = parse_time(assertion.attribute("IssueInstant").value_or(""));
  claims.issuer = issuer_of(assertion);
  claims.not_on_or_after = Time::max();
  read_conditions(claims, assertion.child(assertion.space(), "Conditions"));
  read_statements(claims, assertion);
  if (claims.not_on_or_after == Time::max()) throw Error("it has no NotOnOrAfter time");
  return claims;
}

}  // namespace

std::string issuer_of(const Element& assertion) {
  return assertion.space() == version1_space
             ? assertion.attribute("Issuer").value_or("")
             : trimmed_text(assertion.child(version2_space, "Issuer"));
}

std::vector<std::string> Claims::values_of(const AttributeName& name) const {
  std::vector<std::string> found;
  const auto take = [&](std::initializer_list<std::string_view> spaces) {
    for (const auto& each : attributes) {
      if (each.name.name == name.name && std::ranges::count(spaces, each.name.space) > 0)
        std::ranges::remove_copy_if(each.values, std::back_inserter(found), is_blank);
    }
  };
  const bool is_uri = name.space == uri_attributes;
  take({name.space, is_uri ? uri_format : std::string_view(name.space)});
  if (found.empty() && (is_uri || name.space == PersonAttributes().user_id.space))
    take({uri_format, basic_format, unspecified_format});
  return found;
}

std::optional<std::string> Claims::value_of(const AttributeName& name) const {
  const auto values = values_of(name);
  return values.empty() ? std::nullopt : std::optional(values.front());
}

void Claims::check_conditions(Time now, Duration skew, Duration longest_age,
                              const std::vector<std::string>& readers) const {
  if (const auto start = std::max(issued, not_before.value_or(issued)); now + skew < start) {
    throw Error("it is not valid before {}, and the time here is {}", format_time(start),
                format_time(now));
  }
  if (now - skew >= not_on_or_after) throw Error("it expired at {}", format_time(not_on_or_after));
  if (session_end && now >= *session_end)
    throw Error("its session ended at {}", format_time(*session_end));
  if (now - skew >= issued + longest_age) {
    throw Error("it was issued at {}, more than {} ago", format_time(issued),
                format_duration(longest_age));
  }
  for (const auto& audience : audiences) {
    if (std::ranges::find_first_of(audience, readers) == audience.end()) {
      throw Error("its audience is {}, and this service is {}", quote(join(audience, " ")),
                  join(readers, " or "));
    }
  }
}

Claims read_claims(const Element& assertion) {
  return read_with(assertion.space() == version2_space ? read_version2 : read_version1, assertion);
}

Claims read_attribute_claims(const Element& assertion) {
  return read_with(read_attribute_statement, assertion);
}

}  // namespace gaards::saml
