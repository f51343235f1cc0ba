#include "gsi/x509/validator.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/files.hpp"
#include "gsi/x509/trust_directory.hpp"
#include "tests/unit/support/support.hpp"

namespace gaards::test {
namespace {

class Validator : public ::testing::Test {
 protected:
  Validator() { trust.add(ca.certificate()); }

  /// The identity, or the reason.
  std::string judge(const x509::Chain& chain) const {
    const auto verdict = x509::validate(chain, trust, rules);
    return verdict.valid ? verdict.identity.str() : verdict.reason;
  }

  void trust_only(const x509::Anchor& anchor) {
    trust = {};
    trust.add(std::make_shared<x509::Anchor>(anchor));
  }

  x509::Credential ca = make_ca("/O=Grid/CN=CA");
  x509::Credential ada = make_user("/O=Grid/CN=ada", ca);
  x509::TrustStore trust;
  x509::ValidationRules rules{.now = start};
};

TEST_F(Validator, EachRefusalHasItsCode) {
  const auto code = [&](const x509::Chain& chain) {
    return x509::validate(chain, trust, rules).code;
  };
  EXPECT_EQ(code(ada.chain), "");
  EXPECT_EQ(code({}), "malformed");
  EXPECT_EQ(code(make_user("/O=Other/CN=eve", make_ca("/O=Other/CN=CA")).chain), "untrusted");
  const auto proxy = make_proxy(ada);
  EXPECT_EQ(code({proxy.chain.front()}), "bad_proxy");
  rules.require_crl = true;
  EXPECT_EQ(code(ada.chain), "missing_crl");
  rules.require_crl = false;
  rules.now = ada.certificate().not_before() - 1h;
  EXPECT_EQ(code(ada.chain), "not_yet_valid");
  rules.now = start + 12h;
  EXPECT_EQ(code(proxy.chain), "expired");
  rules.now = start;
  trust.add(x509::issue_crl(
      {1, start, start + 1h, {{parse_integer(ada.certificate().serial()).value(), start}}}, ca,
      Digest::sha256));
  EXPECT_EQ(code(ada.chain), "revoked");
  trust_only(x509::make_anchor(
      ca.certificate(), x509::write_signing_policy(ca.certificate().subject(), {"/O=Else/*"}), ""));
  EXPECT_EQ(code(ada.chain), "name_policy");
}

TEST_F(Validator, AProxyHasItsHoldersIdentityUntilItEnds) {
  const auto proxy = make_proxy(make_proxy(ada));
  EXPECT_EQ(judge(proxy.chain), "/O=Grid/CN=ada");
  EXPECT_EQ(x509::validate(proxy.chain, trust, rules).good_until, start + 12h);
  rules.now += 12h;
  EXPECT_THAT(judge(proxy.chain),
              says({"proxy '/O=Grid/CN=ada/CN=", "expired at 2030-03-01T12:00:00Z"}));
}

TEST_F(Validator, ARefusalNamesTheCertificateAndTheRule) {
  EXPECT_EQ(judge(make_user("/O=Else/CN=eve", make_ca("/O=Else/CN=CA")).chain),
            "certificate '/O=Else/CN=eve': its issuer '/O=Else/CN=CA' is not a trusted CA");
  EXPECT_THAT(judge({make_proxy(ada).certificate()}), HasSubstr("missing from the chain"));
  EXPECT_THAT(judge({}), HasSubstr("no certificate"));
  EXPECT_THAT(judge(x509::Chain(21, ada.certificate())), HasSubstr("limit is 20"));
  rules.now += std::chrono::days(301);
  EXPECT_THAT(judge(ada.chain), says({"'/O=Grid/CN=ada'", "expired"}));
}

TEST_F(Validator, AUserCannotSignAnotherIdentity) {
  auto chain = make_user("/O=Grid/CN=admin", ada).chain;
  chain.push_back(ada.certificate());
  EXPECT_THAT(judge(chain), StartsWith("certificate '"));
  chain.front() = x509::issue({x509::Purpose::proxy, x509::Name::parse("/O=Grid/CN=admin/CN=1"),
                               ada.key, 1, start - 1h, start + 1h},
                              ada, Digest::sha256);
  EXPECT_THAT(judge(chain), HasSubstr("subject must be its issuer's and one more CN"));
}

TEST_F(Validator, AProxyMustBeSignedByItsHolderWhoIsNoCa) {
  const auto namesake = make_user("/O=Grid/CN=ada", make_ca("/O=Grid/CN=CA"));
  EXPECT_THAT(judge({make_proxy(namesake).certificate(), ada.certificate()}),
              HasSubstr("not signed by the next"));
  EXPECT_THAT(judge(make_proxy(ca).chain), HasSubstr("a CA may not issue a proxy"));
}

TEST_F(Validator, PathLengthsBoundWhatFollows) {
  const auto one_more = make_proxy(ada, 1);
  EXPECT_EQ(judge(make_proxy(one_more).chain), "/O=Grid/CN=ada");
  EXPECT_THAT(judge(make_proxy(make_proxy(one_more, 5)).chain),
              HasSubstr("allows 1 further proxies, and 2 follow"));
}

TEST_F(Validator, ARememberedCrlSignatureHidesNoRevocationLapseOrForgery) {
  const auto first = make_crl(ca);
  trust.add(first);
  for (int i = 0; i < 2; ++i) EXPECT_EQ(judge(ada.chain), "/O=Grid/CN=ada");
  EXPECT_FALSE(first.is_issued_by(make_ca("/O=Grid/CN=CA").certificate()));
  rules.now += std::chrono::days(8);
  EXPECT_THAT(judge(ada.chain), HasSubstr("past its next update"));
  rules.now = start;
  trust.add(make_crl(ca, {ada.certificate()}, 2));
  for (int i = 0; i < 2; ++i) EXPECT_THAT(judge(ada.chain), HasSubstr("revoked"));

  auto forged = first.der();
  forged.back() = static_cast<char>(forged.back() ^ 1);
  trust_only({.certificate = ca.certificate()});
  trust.add(x509::Crl::parse(forged));
  for (int i = 0; i < 2; ++i) EXPECT_THAT(judge(ada.chain), HasSubstr("CRL signature failure"));
}

TEST_F(Validator, RevokingAHolderRevokesHerProxies) {
  trust.add(make_crl(ca, {ada.certificate()}));
  EXPECT_THAT(judge(make_proxy(ada).chain), says({"'/O=Grid/CN=ada'", "revoked"}));
  EXPECT_EQ(judge(make_user("/O=Grid/CN=bea", ca).chain), "/O=Grid/CN=bea");
}

TEST_F(Validator, OfTwoCrlsFromOneSecondTheNewerCounts) {
  trust.add(make_crl(ca, {}, 1));
  trust.add(make_crl(ca, {ada.certificate()}, 2));
  EXPECT_THAT(judge(ada.chain), HasSubstr("revoked"));
}

TEST_F(Validator, ACrlIsNeededOnlyOnRequestAndMustBeCurrent) {
  rules.require_crl = true;
  EXPECT_THAT(judge(ada.chain), HasSubstr("no CRL"));
  const auto bea = make_user("/O=Grid/CN=bea", ca);
  trust.add(make_crl(ca, {bea.certificate()}));
  EXPECT_EQ(judge(ada.chain), "/O=Grid/CN=ada");
  rules = {.now = start + std::chrono::days(8)};
  EXPECT_THAT(judge(ada.chain), HasSubstr("past its next update"));
  rules.profile = Profile(ProfileName::cagrid);
  EXPECT_EQ(judge(ada.chain), "/O=Grid/CN=ada");
  EXPECT_THAT(judge(bea.chain), HasSubstr("revoked"));
}

TEST_F(Validator, ATrustedSubordinateIsStillCheckedAgainstItsRoot) {
  const auto sub = make_ca("/O=Grid/CN=Sub", &ca);
  const auto cy = make_user("/O=Grid/CN=cy", sub);
  EXPECT_THAT(judge(cy.chain), HasSubstr("not a trusted CA"));
  EXPECT_EQ(judge({cy.certificate(), sub.certificate()}), "/O=Grid/CN=cy");
  trust.add(sub.certificate());
  trust.add(make_crl(ca, {sub.certificate()}));
  EXPECT_THAT(judge(cy.chain), says({"'/O=Grid/CN=Sub'", "revoked"}));
  trust_only({sub.certificate()});
  EXPECT_EQ(judge(cy.chain), "/O=Grid/CN=cy");
}

TEST_F(Validator, TwoCasUnderOneNameKeepTheirOwnUsersAndCrls) {
  const auto twin = make_ca("/O=Grid/CN=CA");
  const auto bea = make_user("/O=Grid/CN=bea", twin);
  trust.add(twin.certificate());
  trust.add(make_crl(twin, {bea.certificate(), ada.certificate()}));
  EXPECT_EQ(judge(ada.chain), "/O=Grid/CN=ada");
  EXPECT_THAT(judge(bea.chain), HasSubstr("revoked"));
}

TEST_F(Validator, APolicyBindsACaAndItsUnlistedSubordinates) {
  trust_only(x509::make_anchor(
      ca.certificate(), x509::write_signing_policy(ca.certificate().subject(), {"/O=Grid/*"}), ""));
  EXPECT_EQ(judge(make_proxy(ada).chain), "/O=Grid/CN=ada");
  EXPECT_THAT(judge(make_user("/O=Else/CN=eve", ca).chain),
              says({"'/O=Else/CN=eve'", "signing_policy"}));
  const auto sub = make_ca("/O=Grid/CN=Sub", &ca);
  EXPECT_THAT(judge({make_user("/O=Else/CN=eve", sub).certificate(), sub.certificate()}),
              HasSubstr("does not allow this subject"));
  trust_only(
      x509::make_anchor(ca.certificate(), "", "TO Issuer SELF PERMIT Subject \"/O=Grid/CN=b.*\""));
  EXPECT_THAT(judge(ada.chain), HasSubstr("namespaces file"));
}

TEST_F(Validator, WeakAlgorithmsAreNamedWithTheProfileThatAllowsThem) {
  const x509::Credential rsa_ca{
      {x509::self_sign({x509::Purpose::authority, x509::Name::parse("/O=Old/CN=CA"), rsa_key(), 1,
                        start - 1h, start + 1h},
                       Digest::sha1)},
      rsa_key()};
  trust.add(rsa_ca.certificate());
  const auto signed_with = [&](const x509::Key& key, Digest digest) {
    return x509::Chain{x509::issue(
        {x509::Purpose::user, x509::Name::parse("/O=Old/CN=x"), key, 2, start - 1h, start + 1h},
        rsa_ca, digest)};
  };
  const auto short_key = signed_with(x509::Key::generate_rsa(1024), Digest::sha256);
  EXPECT_EQ(judge(signed_with(ada.key, Digest::sha256)), "/O=Old/CN=x");
  EXPECT_THAT(judge(signed_with(ada.key, Digest::sha1)), says({"SHA-1", "cagrid profile"}));
  EXPECT_THAT(judge(short_key), says({"RSA-1024", "cagrid profile"}));
  rules.profile = Profile(ProfileName::cagrid);
  EXPECT_EQ(judge(signed_with(ada.key, Digest::md5)), "/O=Old/CN=x");
  EXPECT_EQ(judge(short_key), "/O=Old/CN=x");
  EXPECT_THAT(judge(signed_with(x509::Key::generate_rsa(512), Digest::sha256)),
              HasSubstr("no profile allows"));
}

TEST_F(Validator, ALeaseEndsTrustAndTheVerdictWithIt) {
  trust_only({.certificate = ca.certificate(), .lease_end = start + 1h});
  EXPECT_EQ(x509::validate(ada.chain, trust, rules).good_until, start + 1h);
  rules.now += 1h;
  EXPECT_THAT(judge(ada.chain), HasSubstr("not a trusted CA"));
}

TEST_F(Validator, ADamagedCrlFileDisablesItsCaUnderEitherHash) {
  const Scratch scratch;
  const auto name = ca.certificate().subject();
  write_file(scratch.path(name.old_hash() + ".0"), ca.certificate().der(), Visibility::everyone);
  write_file(scratch.path("stray.pem"), make_ca("/O=Else/CN=CA").certificate().pem(),
             Visibility::everyone);
  EXPECT_EQ(x509::TrustDirectory::read(scratch.path()).authorities.size(), 1);
  trust = x509::TrustDirectory::read(scratch.path()).store();
  EXPECT_EQ(judge(ada.chain), "/O=Grid/CN=ada");
  write_file(scratch.path(name.hash() + ".r0"), make_crl(ca).pem().substr(0, 100),
             Visibility::everyone);
  trust = x509::TrustDirectory::read(scratch.path()).store();
  EXPECT_THAT(judge(ada.chain), says({"cannot be used", name.hash() + ".r0", "cut short"}));
}

TEST_F(Validator, AUserWhoseIdIsAHostNameIsNotThatHost) {
  EXPECT_FALSE(
      make_user("/O=Grid/CN=node.example.org", ca).certificate().names_host("node.example.org"));
  const auto host = x509::issue({x509::Purpose::host, x509::Name::parse("/O=Grid/CN=x"), ada.key, 1,
                                 start, start + 1h, "node.example.org"},
                                ca, Digest::sha256);
  EXPECT_TRUE(host.names_host("NODE.example.org"));
  EXPECT_FALSE(host.names_host("x"));
}

TEST_F(Validator, FilesInAnyOrderGiveTheLeafFirst) {
  auto chain = make_proxy(make_proxy(ada)).chain;
  chain.push_back(ca.certificate());
  std::vector<std::size_t> order{0, 1, 2, 3};
  do {
    EXPECT_TRUE(x509::leaf_first(
                    {chain[order[0]], chain[order[1]], chain[order[2]], chain[order[3]]}) == chain);
  } while (std::next_permutation(order.begin(), order.end()));
}

}  // namespace
}  // namespace gaards::test
