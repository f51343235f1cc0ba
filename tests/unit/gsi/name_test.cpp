#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "gsi/x509/name_policy.hpp"
#include "tests/unit/support/support.hpp"

namespace gaards::test {
namespace {

using x509::Name;
using x509::NamePolicy;

TEST(Names, BothFormsKeepTheCertificatesOrder) {
  const auto name =
      Name::parse("C=US, O=Example\\, Inc.,CN=host/node.example.org,E=ops@example.org");
  EXPECT_EQ(name.slash_form(),
            "/C=US/O=Example, Inc./CN=host/node.example.org/emailAddress=ops@example.org");
  EXPECT_EQ(name.comma_form(), "C=US,O=Example\\, Inc.,CN=host/node.example.org,E=ops@example.org");
  EXPECT_EQ(Name::parse(name.slash_form()).der(), name.der());
}

TEST(Names, AValueThatLooksLikeMorePartsIsNotThoseParts) {
  const auto forged = Name::parse("/O=Grid").with("OU", "Dorian/CN=admin");
  EXPECT_EQ(forged.slash_form(), "/O=Grid/OU=Dorian\\/CN=admin");
  EXPECT_NE(Name::parse("/O=Grid/CN=a+UID=b").identity(),
            Name::parse("/O=Grid").with("CN", "a+UID=b").identity());
}

TEST(Names, WhatIsNoNameIsRefused) {
  for (const auto* text : {"", "Example CA", "/", "/CN="})
    EXPECT_REFUSED(Name::parse(text), "name");
  EXPECT_REFUSED(Name::parse("XX=1,CN=a"), "'XX' is not a known part");
  EXPECT_REFUSED(Name::parse("C=USA,CN=a"), "cannot be the C");
}

// If every name can be read back from its text, no two names have the same text.
RC_GTEST_PROP(Names, NoTwoNamesShareAText, ()) {
  const auto piece = rc::gen::element<std::string>("/", ",", "+", "=", "\\", "CN", "CN=", "x41",
                                                   "a", " ", "ë", "\n", "\"", "\\x0A");
  Name name;
  for (int parts = *rc::gen::inRange(1, 4); parts > 0; --parts) {
    std::string value;
    for (const auto& each : *rc::gen::nonEmpty(
             rc::gen::resize(6, rc::gen::container<std::vector<std::string>>(piece))))
      value += each;
    name = name.with(*rc::gen::element<std::string>("CN", "OU"), value);
  }
  RC_ASSERT(Name::parse(name.slash_form()).der() == name.der());
  RC_ASSERT(Name::parse(name.comma_form()).der() == name.der());
}

TEST(Names, OtherSpellingsComeToOne) {
  const std::string usual = "/O=Hôpital/postalCode=1/UID=a/CN=host/b/emailAddress=c@example.org";
  for (const auto* other :
       {R"(/O=H\xC3\xB4pital/OID.2.5.4.17=1/USERID=a/CN=host\/b/E=c@example.org)",
        "/o=Hôpital/2.5.4.17=1/uid=a/commonName=host/b/Email=c@example.org"}) {
    EXPECT_EQ(x509::usual_spelling(other), usual);
    EXPECT_EQ(Name::parse(other).slash_form(), usual);
  }
  EXPECT_EQ(x509::usual_comma_form("o=Grid, OID.2.5.4.17=1"), "O=Grid,postalCode=1");
  EXPECT_EQ(x509::usual_comma_form("no name"), "no name");
}

// So no change of spelling can turn one name into another.
RC_GTEST_PROP(Names, OurOwnSpellingIsLeftAlone, ()) {
  const auto piece = rc::gen::element<std::string>("/", "+", "=", "\\", "E=", "OID.2.5.4.3=", "xC3",
                                                   "a", "ë", "\n", "\\xAB");
  std::string value;
  for (const auto& each :
       *rc::gen::nonEmpty(rc::gen::resize(6, rc::gen::container<std::vector<std::string>>(piece))))
    value += each;
  const auto text = Name::parse("/O=Grid").with("CN", value).slash_form();
  RC_ASSERT(x509::usual_spelling(text) == text);
}

TEST(Names, APartWithSeveralValuesIsKeptOrDroppedWhole) {
  const auto name = Name::parse("/O=Grid/CN=ada+UID=7");
  EXPECT_EQ(name.with("CN", "1").der(), Name::parse("/O=Grid/CN=ada+UID=7/CN=1").der());
  EXPECT_EQ(name.with("CN", "1").parent().der(), name.der());
  EXPECT_EQ(name.parent().slash_form(), "/O=Grid");
  EXPECT_EQ(name.parent().parent().parent().size(), 0);
}

TEST(NamePolicies, SigningPolicyMatchesWholeNamesWithWildcards) {
  const auto ca = Name::parse("/O=St Mary's/CN=CA/emailAddress=ca@example.org");
  const auto policy = NamePolicy::parse_signing_policy(
      "# comment\r\n access_id_CA X509 '/O=St Mary's/CN=CA/Email=ca@example.org'\r\n pos_rights "
      "globus CA:sign\r\n"
      " cond_subjects globus '\"/O=St Mary's/*\" \"/O=[Zo\\xC3\\xAB]/CN=?\"'\r\n");
  EXPECT_TRUE(policy.permits(ca, Name::parse("/O=ST MARY'S/OU=x/CN=ada")));
  EXPECT_TRUE(policy.permits(ca, Name::parse("/O=[Zoë]/CN=a")));
  EXPECT_FALSE(policy.permits(ca, Name::parse("/O=[Zoë]/CN=ab")));
  EXPECT_FALSE(policy.permits(ca, Name::parse("/C=US/O=St Mary's/CN=ada")));
  EXPECT_FALSE(policy.permits(Name::parse("/O=Other/CN=CA"), Name::parse("/O=St Mary's/CN=ada")));
}

TEST(NamePolicies, EscapedQuotesAndNumberedAttributesAreRead) {
  const auto ca = Name::parse("/O=King's Lab/postalCode=1/CN=CA");
  const auto ada = Name::parse("/O=King's Lab/postalCode=1/CN=ada");
  for (const auto& text : {std::string(R"(access_id_CA X509 '/O=King\'s Lab/OID.2.5.4.17=1/CN=CA'
      pos_rights globus CA:sign
      cond_subjects globus '"/O=King\'s Lab/OID.2.5.4.17=1/*"')"),
                           x509::write_signing_policy(ca, {"/O=King's Lab/postalCode=1/*"})}) {
    const auto policy = NamePolicy::parse_signing_policy(text);
    EXPECT_TRUE(policy.permits(ca, ada)) << text;
    EXPECT_FALSE(policy.permits(ca, Name::parse("/O=King's Lab/postalCode=2/CN=ada"))) << text;
  }
  EXPECT_FALSE(NamePolicy::parse_namespaces(R"(TO Issuer SELF PERMIT Subject ".*"
      TO Issuer SELF DENY Subject ".*/OID.2.5.4.17=1/.*")",
                                            ca)
                   .permits(ca, ada));
}

TEST(NamePolicies, InANamespacesFileDenyWins) {
  const auto ca = Name::parse("/O=Grid/CN=CA");
  const auto policy = NamePolicy::parse_namespaces(
      "TO Issuer SELF \\\n  PERMIT Subject \"/O=Grid/.*\"\nTO Issuer \"/O=Grid/CN=CA\" DENY "
      "Subject \"/O=Grid/OU=(Admin|Root)/.*\"\n",
      ca);
  EXPECT_TRUE(policy.permits(ca, Name::parse("/O=Grid/OU=People/CN=ada")));
  EXPECT_FALSE(policy.permits(ca, Name::parse("/O=Grid/OU=Root/CN=ada")));
  EXPECT_REFUSED(policy.as_wildcards(ca), "cannot be said");
}

TEST(NamePolicies, NoExpressionTakesExponentialTimeOrMemory) {
  const auto ca = Name::parse("/CN=CA");
  const auto permitting = [&](const std::string& pattern) {
    return NamePolicy::parse_namespaces("TO Issuer SELF PERMIT Subject \"" + pattern + '"', ca);
  };
  EXPECT_TRUE(permitting("/CN=a" + std::string(90, '+')).permits(ca, Name::parse("/CN=aaa")));
  EXPECT_REFUSED(permitting("((a{200}){200}){200}"), "too intricate");
  EXPECT_REFUSED(permitting(R"((a*)*\1)"), "too intricate");
}

TEST(NamePolicies, AMistakeIsNamedWithItsLine) {
  EXPECT_REFUSED(
      NamePolicy::parse_signing_policy("access_id_CA X509 '/CN=a'\npos_right globus CA:sign"),
      "line 2", "pos_right");
  EXPECT_REFUSED(NamePolicy::parse_namespaces("\n\nTO Issuer SELF ALLOW", Name()), "line 3",
                 "PERMIT or DENY");
  EXPECT_REFUSED(x509::write_signing_policy(Name::parse("/O=a/CN=b"), {"*\npos_rights"}),
                 "control");
}

}  // namespace
}  // namespace gaards::test
