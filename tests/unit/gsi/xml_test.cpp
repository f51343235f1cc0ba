#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "gsi/base/text.hpp"
#include "gsi/saml/assertion.hpp"
#include "gsi/saml/issue.hpp"
#include "gsi/xml/escape.hpp"
#include "tests/unit/support/support.hpp"

namespace gaards::test {
namespace {

using xml::Document;

RC_GTEST_PROP(Xml, EscapedTextStaysItselfInContentAndAttributes, ()) {
  std::string text;
  const auto piece = rc::gen::element<std::string>("<", ">", "&", "\"", "'", "]]>", "&amp;", "\r\n",
                                                   "\t", " ", "ë", "<!--");
  for (const auto& each : *rc::gen::container<std::vector<std::string>>(piece)) text += each;
  const auto document = Document::parse(fmt::format("<a b=\"{0}\">{0}</a>", xml::escape(text)));
  RC_ASSERT(document.root().text() == text);
  RC_ASSERT(document.root().attribute("b").value() == text);
}

RC_GTEST_PROP(Xml, AnyBytesEscapeToSomethingWellFormed, (const std::string& bytes)) {
  RC_ASSERT(Document::parse("<a>" + xml::escape(bytes) + "</a>").root().name() == "a");
}

TEST(Xml, TheFirstPartIsCutAtItsTrueBounds) {
  const auto cut = [](std::string_view text) {
    return Document::parse(text).text_without_first_part();
  };
  EXPECT_EQ(cut("<e><!-- <x/> --><h a='>'><![CDATA[</h><b>]]><b/></h> <b>1</b></e>"),
            "<e><!-- <x/> --><b>1</b></e>");
  EXPECT_EQ(cut("<e><h/><?p <b/>?><b/></e>"), "<e><b/></e>");
  EXPECT_EQ(cut("<e><b><c/><d/></b></e>"), "<e><b><c/><d/></b></e>");
}

TEST(Xml, LimitsHoldExactly) {
  const xml::Limits limits{.depth = 3, .elements = 4};
  EXPECT_EQ(Document::parse("<a><b><c/></b><d x='>'/></a>", limits).root().descendants().size(), 3);
  EXPECT_REFUSED(Document::parse("<a><b><c><d/></c></b></a>", limits),
                 "deeper than the limit of 3");
  EXPECT_REFUSED(Document::parse("<a><b/><b/><b/><!-- --></a>", limits), "limit of 4");
  EXPECT_REFUSED(Document::parse("<" + std::string(257, 'a') + "/>"), "name is longer");
}

TEST(Xml, ANamespaceIsBoundedHoweverItIsDeclared) {
  const auto longest = "urn:" + std::string(xml::longest_namespace - 4, 'a');
  const auto fitting = "'" + longest + "'/>";
  const auto too_long = "\"" + longest + "a\"/>";
  for (const std::string start : {"<a xmlns=", "<p:a b='xmlns'\n\txmlns:p = "}) {
    EXPECT_EQ(Document::parse(start + fitting).root().space(), longest);
    EXPECT_REFUSED(Document::parse(start + too_long), "namespace is longer");
  }
  EXPECT_TRUE(Document::parse("<a xmlns='urn:a' b='" + longest + "a'/>").root().attribute("b"));
}

TEST(Xml, AttributesAreCountedOverTheWholeDocument) {
  const xml::Limits limits{.elements = 2};
  const std::string five = "<a b='' c='' d='' e='' f=''>";
  EXPECT_TRUE(Document::parse(five + "<a b='' c='' d=''/></a>", limits).root());
  EXPECT_REFUSED(Document::parse(five + "<a b='' c='' d='' e=''/></a>", limits),
                 "more attributes than the limit of 8");
}

TEST(Xml, MarkupInCommentsAndCdataIsNotMarkup) {
  EXPECT_EQ(Document::parse("<a><!-- <!DOCTYPE x> --><![CDATA[<!ENTITY <b>]]></a>").root().text(),
            "<!ENTITY <b>");
  EXPECT_REFUSED(Document::parse("<!--><!-- --><!DOCTYPE a><a/>"), "DTD");
}

TEST(Xml, ADtdIsRefusedInEveryEncoding) {
  std::string wide = "\xFF\xFE";
  for (const char c : std::string("<!DOCTYPE a><a/>")) wide += {c, '\0'};
  EXPECT_REFUSED(Document::parse(wide), "DTD");
  EXPECT_REFUSED(Document::parse("<?xml version='1.0' encoding='UTF-7'?>+ADw-!DOCTYPE a+AD4-<a/>"),
                 "malformed");
  EXPECT_EQ(Document::parse("<?xml version='1.0' encoding='ISO-8859-1'?><a>\xEB</a>").root().text(),
            "ë");
}

TEST(Xml, NoParserIsLedToAnotherEncoding) {
  const std::string in_ebcdic =  // <?xml version="1.0"?><!DOCTYPE a><a/>
      "\x4C\x6F\xA7\x94\x93\x40\xA5\x85\x99\xA2\x89\x96\x95\x7E\x7F\xF1\x4B\xF0\x7F\x6F\x6E"
      "\x4C\x5A\xC4\xD6\xC3\xE3\xE8\xD7\xC5\x40\x81\x6E\x4C\x81\x61\x6E";
  EXPECT_REFUSED(Document::parse(in_ebcdic), "line 1: it is not UTF-8");
  EXPECT_REFUSED(Document::parse("<a>\n\n\xEB</a>"), "line 3: it is not UTF-8");
  for (const std::string first : {"<?xml version='1.0'?>", "\xEF\xBB\xBF\xEF\xBB\xBF"}) {
    EXPECT_REFUSED(Document::parse(first + "<?xml version='1.0' encoding='UTF-7'?><a/>"),
                   "a declaration that is not at its start");
  }
  EXPECT_EQ(Document::parse("<?xml-stylesheet href='a'?><a/>").root().name(), "a");
}

TEST(Xml, AnErrorGivesTheLineButNoContent) {
  EXPECT_THAT(refusal([] { Document::parse("<a>\n<b p='hunter&two;'/></a>"); }),
              AllOf(HasSubstr("line 2"), Not(HasSubstr("two"))));
}

class Assertions : public ::testing::Test {
 protected:
  saml::Claims claims_of(const std::string& assertion) const {
    return saml::SignedAssertion(assertion, Profile()).verify(signer.key).value();
  }

  x509::Credential signer = make_user("/O=Grid/CN=Signer", make_ca("/O=Grid/CN=CA"));
  saml::Statement statement{{"ada", "A<d>a & \"Co\"", "Zoë", "ada@example.org"}};
};

TEST_F(Assertions, WhatIsIssuedIsReadBackByItsSignersKeyOnly) {
  statement.holder_key = rsa_key();
  const auto assertion = saml::issue_assertion(statement, signer, Digest::sha256, start);
  const auto claims = claims_of(assertion);
  EXPECT_EQ(claims.value_of(saml::PersonAttributes().first_name), "A<d>a & \"Co\"");
  EXPECT_TRUE(claims.holder_key == rsa_key());
  EXPECT_FALSE(saml::SignedAssertion(assertion, Profile()).verify(x509::Key::generate_ec()));
  EXPECT_FALSE(saml::SignedAssertion(replace_all(assertion, ">ada<", ">eve<"), Profile())
                   .verify(signer.key));
}

TEST_F(Assertions, TimesHoldWithinTheSkewAndNoFurther) {
  const auto claims = claims_of(saml::issue_assertion(statement, signer, Digest::sha256, start));
  claims.check_conditions(start - 60s, 60s, 5min, {});
  claims.check_conditions(start + 179s, 60s, 5min, {});
  EXPECT_REFUSED(claims.check_conditions(start - 61s, 60s, 5min, {}), "not valid before");
  EXPECT_REFUSED(claims.check_conditions(start + 180s, 60s, 5min, {}), "expired");
  EXPECT_REFUSED(claims.check_conditions(start + 31s, 0s, 30s, {}), "more than 30s ago");
}

TEST_F(Assertions, AnAudienceMustNameTheReader) {
  statement.audience = "https://dorian.example.org";
  const auto claims = claims_of(saml::issue_assertion(statement, signer, Digest::sha256, start));
  claims.check_conditions(start, 0s, 5min, {"urn:other", statement.audience});
  EXPECT_REFUSED(claims.check_conditions(start, 0s, 5min, {"urn:other"}), "its audience is");
}

TEST_F(Assertions, AnExpiredSignerSignsNothing) {
  EXPECT_REFUSED(
      saml::issue_assertion(statement, signer, Digest::sha256, start + std::chrono::days(301)),
      "valid only from");
}

}  // namespace
}  // namespace gaards::test
