#include "gsi/x509/trust_directory.hpp"
#include "services/cds/delegating.hpp"
#include "services/cds/management.hpp"
#include "tests/unit/support/support.hpp"

namespace gaards::test {
namespace {

class Delegations : public ::testing::Test {
 protected:
  Delegations() {
    trust.add(std::make_shared<const x509::Anchor>(x509::make_anchor(ca.certificate(), "", "")));
    cds::set_up(core, {admin.identity});
  }

  /// The service's key is kept, for `chain_for`.
  std::int64_t initiate(int key_bits = 2048) {
    const auto [id, pem] = cds::initiate(core, ada, terms, key_bits);
    key = x509::Key::parse_public(pem);
    return id;
  }

  cds::ChainText chain_for(const x509::Credential& signer, std::optional<int> path_length = 1,
                           Duration lifetime = 2h) const {
    cds::ChainText chain{
        x509::issue_proxy(signer, key, clock.now(), lifetime, path_length, Digest::sha256).pem()};
    for (const auto& each : signer.chain) chain.push_back(each.pem());
    return chain;
  }

  std::int64_t delegate(Duration lifetime = 2h) {
    const auto id = initiate();
    return cds::approve(core, ada, id, chain_for(her_credential, 1, lifetime)).id;
  }

  Time end_of_next(std::int64_t id) const {
    return x509::Certificate::parse(cds::issue(core, service, id, rsa_key(1).public_pem()).front())
        .not_after();
  }

  bool has_key(std::int64_t id) const {
    return store->read(
        [&](const auto& reader) { return cds::tables::sealed_keys.has(reader, id); });
  }

  Scratch scratch;
  ManualClock clock;
  std::unique_ptr<store::Store> store = open_store(scratch);
  x509::TrustStore trust;
  grouper::MembershipResolver groups{{}};
  cds::Core core{
      *store,
      clock,
      {},
      Profile(),
      Secret(std::string(32, 'k')),
      groups,
      [this](const x509::Chain& chain) { return x509::validate(chain, trust, {clock.now()}); }};
  const x509::Credential ca = make_ca("/O=Grid/CN=CA");
  const x509::Credential her_credential = make_user("/O=Grid/CN=ada", ca);
  const Caller ada{her_credential.identity()};
  const Caller service{GridIdentity("/O=Grid/CN=service")};
  const Caller admin{GridIdentity("/O=Grid/CN=admin")};
  cds::Terms terms{
      {cds::PolicyKind::identities, {service.identity}}, 0, HoursMinutesSeconds{1, 0, 0}};
  x509::Key key;
};

TEST_F(Delegations, BadTermsAreRefusedAndNothingIsKept) {
  EXPECT_REFUSED(initiate(1024), "2048", "cagrid");
  EXPECT_REFUSED(initiate(1 << 20), "2048");
  terms.policy.parties.clear();
  EXPECT_REFUSED(initiate(), "InvalidPolicyFault");
  terms.path_length = -1;
  EXPECT_REFUSED(initiate(), "path length");
  terms.lifetime = HoursMinutesSeconds{2, -1, 0};
  EXPECT_REFUSED(initiate(), "negative");
  terms.lifetime.reset();
  EXPECT_REFUSED(initiate(), "how long");
  EXPECT_THAT(cds::find(core, admin, {}), IsEmpty());
}

TEST_F(Delegations, AnApprovalNeedsHerOwnValidProxyOfTheServicesKeyInTime) {
  const auto id = initiate();
  const auto approve = [&](const cds::ChainText& chain) { cds::approve(core, ada, id, chain); };
  const auto good = chain_for(her_credential);
  EXPECT_REFUSED(approve({}), "chain is empty");
  EXPECT_REFUSED(approve({"text"}), "CDSInternalFault");
  EXPECT_REFUSED(approve({good[0]}), "only the proxy");
  EXPECT_REFUSED(approve({make_proxy(her_credential).certificate().pem(), good[1]}), "another key");
  EXPECT_REFUSED(approve(chain_for(her_credential, 0)), "too few proxies");
  EXPECT_REFUSED(approve(chain_for(make_proxy(her_credential, 1))), "too few proxies");
  EXPECT_REFUSED(approve(chain_for(make_user("/O=Grid/CN=ada", make_ca("/O=Other/CN=CA")))),
                 "not a trusted CA");
  EXPECT_REFUSED(approve(chain_for(make_user("/O=Grid/CN=eve", ca))), "only your own");
  EXPECT_REFUSED(cds::set_status(core, admin, id, cds::Status::approved), "never signed");
  clock.advance(121s);
  EXPECT_REFUSED(approve(good), "within 2m");
  EXPECT_REFUSED(cds::approve(core, admin, id, good), "Someone else");
}

TEST_F(Delegations, AProxyEndsByTheTermsTheServicesLimitAndTheWholeChain) {
  const auto id = delegate();
  EXPECT_EQ(end_of_next(id), start + 1h);
  core.settings.lifetime = 40min;
  EXPECT_EQ(end_of_next(id), start + 40min);
  clock.advance(90min);
  EXPECT_EQ(end_of_next(id), start + 2h - 5s);
  clock.advance(30min - 5s);
  EXPECT_REFUSED(end_of_next(id), "within seconds");
  clock.advance(5s);
  EXPECT_REFUSED(end_of_next(id), "NoSuchResourceException");
}

TEST_F(Delegations, LapsedOnesLoseTheirKeysAndThenTheirRecords) {
  const auto pending = initiate();
  const auto approved = delegate();
  clock.advance(3min);
  cds::tidy(core);
  EXPECT_FALSE(has_key(pending));
  EXPECT_TRUE(has_key(approved));
  clock.advance(2h);
  cds::tidy(core);
  EXPECT_FALSE(has_key(approved));
  EXPECT_EQ(cds::find(core, ada, {}).size(), 1U);
  EXPECT_EQ(cds::find(core, ada, {.expiry = cds::Expiry::expired}).size(), 1U);
  clock.advance(std::chrono::days(30));
  cds::tidy(core);
  EXPECT_THAT(cds::find(core, ada, {}), IsEmpty());
}

TEST_F(Delegations, AnOwnerHasALimitInWhichLapsedOnesMakeRoom) {
  core.settings.per_owner = 1;
  initiate();
  EXPECT_REFUSED(initiate(), "limit of 1");
  clock.advance(121s);
  EXPECT_EQ(initiate(), 2);
}

}  // namespace
}  // namespace gaards::test
