#include <map>
#include <random>
#include <thread>

#include "gsi/saml/assertion.hpp"
#include "tests/unit/dorian/fixture.hpp"

namespace gaards::test {
namespace {

using dorian::AccountStatus;
using Exchange = DorianTest;

constexpr auto year = std::chrono::days(365);

TEST_F(Exchange, ManualApprovalKeepsTheAccountAndTheAssertionForLater) {
  set_policy("ManualApproval");
  const auto assertion = assertion_for("ada");
  EXPECT_REFUSED(exchange(assertion), "PermissionDeniedFault", "waits for an administrator");
  set_status("ada", AccountStatus::active);
  const auto certificate = exchange(assertion).front();
  EXPECT_EQ(certificate.not_after(), start + 1h);
  EXPECT_THAT(audited("/O=Grid/OU=Campus/CN=ada"),
              ElementsAre("AccountCreated", "InvalidUserCertificateRequest", "AccountUpdated",
                          "SuccessfulUserCertificateRequest"));
}

TEST_F(Exchange, AnAssertionIsSpentOnceEvenByRacersOrAcrossARestart) {
  const auto assertion = assertion_for("ada");
  std::atomic<int> successes = 0;
  std::vector<std::jthread> racers(4);
  for (auto& racer : racers)
    racer = std::jthread(
        [&] { successes += refusal([&] { exchange(assertion); }) == "no refusal" ? 1 : 0; });
  racers.clear();
  EXPECT_EQ(successes, 1);
  clock.advance(170s);
  dorian->tidy();
  restart();
  EXPECT_REFUSED(exchange(assertion), "used before");
}

TEST_F(Exchange, ReuseIsASetting) {
  settings.single_use_assertions = false;
  restart();
  const auto assertion = assertion_for("ada");
  EXPECT_NE(exchange(assertion).front().serial(), exchange(assertion).front().serial());
}

TEST_F(Exchange, LifetimesAndKeysAreChecked) {
  const auto assertion = assertion_for("ada");
  for (const auto lifetime : {0s, -1s, Duration(12h + 1s)})
    EXPECT_REFUSED(exchange(assertion, {}, lifetime), "UserPolicyFault", "at most 12h");
  const auto with_key = [&](const std::string& key) {
    identity::exchange_assertion(dorian->core, {assertion, 12h, {}, key});
  };
  EXPECT_REFUSED(with_key(x509::Key::generate_rsa(1024).public_pem()), "UserPolicyFault",
                 "RSA-1024", "cagrid");
  EXPECT_REFUSED(with_key("nonsense"), "no public key");
  with_key(rsa_key().public_pem());
}

TEST_F(Exchange, AnExpiredProviderCertificateBlocksLoginsButNotItsReplacement) {
  const auto brief = make_ca("/O=Brief/CN=Signer", nullptr, 1min);
  auto idp = add_idp("Brief", brief, "AutoApproval");
  const auto assertion = assertion_for("ada", &brief);
  clock.advance(61s);
  EXPECT_REFUSED(exchange(assertion), "InvalidAssertionFault", "must replace it");
  idp.display_name = "Renamed";
  dorian->idps.update(admin, idp);
  const auto fresh = make_ca("/O=Brief/CN=Signer");
  idp.certificate = fresh.certificate().pem();
  dorian->idps.update(admin, idp);
  EXPECT_EQ(exchange(assertion_for("ada", &fresh)).front().subject().slash_form(),
            "/O=Grid/OU=Brief/CN=ada");
}

TEST_F(Exchange, AFailedAdditionChangesNoProvider) {
  auto idp = idp_for("Other", campus_signer, "AutoApproval");
  idp.id = campus.id;
  EXPECT_REFUSED(dorian->idps.add(admin, idp), "InvalidTrustedIdPFault",
                 "'Campus' has the same key");
  idp.certificate = make_ca("/O=Other/CN=Signer").certificate().pem();
  idp.status.reset();
  EXPECT_REFUSED(dorian->idps.add(admin, idp), "status is missing");
  EXPECT_EQ(dorian->idps.all(admin).size(), 2);
  campus.methods.clear();
  dorian->idps.update(admin, campus);
  EXPECT_REFUSED(log_in("ada"), "authentication method");
}

TEST_F(Exchange, AKeyBoundAssertionNeedsProofOfThatKeyForThatRequest) {
  const auto key = x509::Key::generate_ec();
  const auto assertion = saml::issue_assertion(
      {{"ada", "A", "B", "a@b"}, saml::password_method, key}, campus_signer, Digest::sha256, start);
  const auto prove = [&](const x509::Key& with, Duration signed_for, const std::string& text) {
    return identity::exchange_assertion(
        dorian->core,
        {text, 1h, {}, "", to_base64(with.sign(saml::proof_message(text, signed_for, -1)))});
  };
  EXPECT_REFUSED(exchange(assertion), "bound to a key");
  EXPECT_REFUSED(prove(x509::Key::generate_ec(), 1h, assertion), "not that key's signature");
  EXPECT_REFUSED(prove(key, 2h, assertion), "not that key's signature");
  EXPECT_REFUSED(prove(key, 1h, assertion_for("ada")), "not bound to a key");
  EXPECT_TRUE(prove(key, 1h, assertion).front().public_key() == key);
  settings.key_bound_idps = {"campus"};
  restart();
  EXPECT_REFUSED(log_in("ada"), "must be bound to a key");
}

TEST_F(Exchange, UnderARenewalPolicyCreateProxyGivesARealProxy) {
  EXPECT_EQ(exchange(assertion_for("ada"), 2).size(), 1);
  set_policy("AutoApprovalAutoRenewal");
  const auto chain = exchange(assertion_for("ada"), 2);
  x509::TrustStore trust;
  trust.add(ca.certificate());
  const auto verdict = x509::validate(chain, trust, {.now = start});
  EXPECT_EQ(verdict.identity.str(), "/O=Grid/OU=Campus/CN=ada");
  EXPECT_EQ(verdict.proxy.value().path_length, 2);
  EXPECT_TRUE(exchange(assertion_for("ada"), 0).back() == chain.back());
  EXPECT_REFUSED(exchange(assertion_for("ada"), -1), "InvalidProxyFault");
  store->read([](const store::Reader& reader) {
    reader.scan("", "", [](auto, std::string_view value) {
      return value.find("PRIVATE KEY") == std::string_view::npos || (ADD_FAILURE(), false);
    });
  });
  clock.advance(year - 30min);
  EXPECT_EQ(exchange(assertion_for("ada"), 0).front().not_after(), clock.now() + 1h);
}

TEST_F(Exchange, UnderManualRenewalAUserExpiresUntilSheIsRenewed) {
  set_policy("AutoApprovalManualRenewal");
  const auto identity = log_in("ada").subject().identity();
  clock.advance(year - 10min);
  EXPECT_EQ(dorian->expiring(admin, 1h).back().name, identity.str());
  EXPECT_EQ(log_in("ada").not_after(), start + year);
  clock.advance(10min);
  EXPECT_REFUSED(log_in("ada"), "has expired");
  EXPECT_EQ(dorian->grid_users.find(admin, {.status = AccountStatus::suspended}).at(0).identity,
            identity);
  EXPECT_THAT(dorian->grid_users.expired(admin), ElementsAre(identity));
  dorian->grid_users.renew(admin, identity);
  log_in("ada");
  clock.advance(year);
  set_status("ada", AccountStatus::active);  // All that caGrid's own tools can do.
  EXPECT_EQ(exchange(assertion_for("ada"), 0).back().not_after(), clock.now() + year);
  EXPECT_REFUSED(dorian->grid_users.renew(admin, admin.identity), "keeps no long-term credential");
}

TEST_F(Exchange, ManualApprovalCrossesWithBothRenewals) {
  for (const std::string renewal : {"Manual", "Auto"}) {
    set_policy("ManualApproval" + renewal + "Renewal");
    EXPECT_REFUSED(log_in(renewal), "waits for an administrator");
    set_status(renewal, AccountStatus::active);
    EXPECT_EQ(exchange(assertion_for(renewal), 0).size(), 2);
  }
}

TEST_F(Exchange, ASiteCanPlugInItsOwnPolicy) {
  struct OnlyAda final : identity::UserPolicy {
    dorian::UserPolicyName name() const override { return {"Only Ada", policy_class("OnlyAda")}; }
    bool approves(const dorian::GridUser& user) const override { return user.user_id == "ada"; }
    identity::Renewal renewal() const override { return identity::Renewal::no_credential; }
  };
  EXPECT_REFUSED(set_policy("OnlyAda"), "no user policy");
  installation.policies.push_back(std::make_shared<OnlyAda>());
  restart();
  set_policy("OnlyAda");
  log_in("ada");
  EXPECT_REFUSED(log_in("bea"), "waits for an administrator");
}

TEST_F(Exchange, ANewCaKeepsIdentitiesAndEachCaListsItsOwn) {
  set_policy("AutoApprovalManualRenewal");
  const auto before = exchange(assertion_for("ada"), 0).back();
  const auto next = make_ca("/O=Grid/CN=CA 2");
  installation.authorities = {{1, ca::AuthorityState::former, ca},
                              {2, ca::AuthorityState::active, next}};
  settings.identity_form = identity::IdentityForm::id;
  restart();
  const auto after = exchange(assertion_for("ada"), 0).back();
  EXPECT_TRUE(after.is_signed_by(next.certificate()));
  EXPECT_EQ(after.subject().identity(), before.subject().identity());
  EXPECT_EQ(after.not_after(), before.not_after());
  EXPECT_EQ(log_in("bea").subject().slash_form(), "/O=Grid/OU=IdP [2]/CN=bea");
  set_status("ada", AccountStatus::suspended);
  EXPECT_TRUE(crl(0).lists(before) && crl(1).lists(after));
  EXPECT_EQ(crl(0).size() + crl(1).size(), 2);
}

// Each accepted name must yield an identity of its own, even to software that ignores case or
// splits the text at every slash or comma.
TEST_F(Exchange, NoNameWhateverItsCharactersYieldsAnothersIdentity) {
  const std::vector<std::string> pieces{
      "ada",    "Ada",    "ａda",    "a\u200Dda", "/",    "／",    ",",     "=",
      "+",      "CN=",    "/CN=",    "\\",        " ",    "\t",    "proxy", "Services",
      "Dorian", "Campus", "IdP [2]", "host/",     "node", "admin", "."};
  std::mt19937 random(2006);  // NOLINT(cert-msc51-cpp): the same names each time.
  const auto name = [&] {
    std::string text;
    for (auto count = 1 + random() % 3; count > 0; --count)
      text += pieces[random() % pieces.size()];
    return text;
  };
  std::map<std::string, std::string> holders{{fold(admin.identity.str()), "the administrator"}};
  const auto note = [&](const x509::Certificate& certificate, const std::string& who) {
    const auto identity = certificate.subject().slash_form();
    EXPECT_EQ(holders.try_emplace(fold(identity), who).first->second, who) << identity;
    EXPECT_EQ(std::ranges::count(fold(identity), '='),
              identity.find("/OU=encoded/") == std::string::npos ? 3 : 4)
        << identity;
    EXPECT_EQ(std::ranges::count(fold(identity), ','), 0) << identity;
  };
  std::vector<x509::Credential> signers{campus_signer};
  for (int i = 0; i < 60; ++i) {
    const auto signer = make_ca("/O=Any/CN=Signer");
    if (refusal([&] { add_idp(name(), signer, "AutoApproval"); }) == "no refusal")
      signers.push_back(signer);
  }
  for (int i = 0; i < 400; ++i) {
    const auto idp = i % 2 == 0 ? 0 : random() % signers.size();
    const auto user_id = name();
    refusal([&] {
      note(exchange(assertion_for(user_id, &signers[idp])).front(),
           fmt::format("{} of {}", user_id, idp));
    });
    refusal([&] { note(approve(request_host(admin, user_id)), "the host " + user_id); });
  }
  EXPECT_GT(signers.size(), 5);
  EXPECT_GT(holders.size(), 60);
  for (const auto* reserved : {"Services", "services", "dorian", "IdP [1]"}) {
    EXPECT_REFUSED(add_idp(reserved, make_ca("/O=Any/CN=Signer"), "AutoApproval"),
                   "InvalidTrustedIdPFault");
  }
}

}  // namespace
}  // namespace gaards::test
