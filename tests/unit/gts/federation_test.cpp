#include "tests/unit/gts/fixture.hpp"

namespace gaards::test {
namespace {

class Federation : public GtsTest {
 protected:
  TrustService middle{"middle", clock, network};
  TrustService bottom{"bottom", clock, network};
};

TEST_F(Federation, ACopyKeepsItsMakerItsLevelsAndItsPolicy) {
  gts::add_level(top.core, gts_admin, {"Clinical"});
  top.add(ca, {"Clinical"});
  gts::set_policy(top.core, gts_admin,
                  {name, "", "TO Issuer SELF PERMIT Subject \"/O=Partner/.*\""});
  middle.follow(top);
  bottom.follow(middle);
  middle.pull();
  bottom.pull();
  EXPECT_TRUE(bottom.service.anchors.find({}).at(0).origin ==
              (gts::Origin{false, top.url, middle.url}));
  bottom.validate(ada, {.levels = {"Clinical"}});
  EXPECT_REFUSED(bottom.validate(make_user("/O=Else/CN=eve", ca)), "namespaces");
  EXPECT_REFUSED(gts::update_crl(bottom.core, gts_admin, name, make_crl(ca).pem()),
                 "This is a copy");
  EXPECT_REFUSED(gts::update_level(bottom.core, gts_admin, {"Clinical", "Mine"}), "This is a copy");
  const auto audited = bottom.core.trail.search({}).size();
  clock.advance(1min);
  bottom.pull();
  EXPECT_EQ(bottom.core.trail.search({}).size(), audited);
}

TEST_F(Federation, AnEmptyAnswerDeletesAndSilenceDoesNot) {
  top.add(ca);
  middle.follow(top);
  middle.pull();
  top.is_down = true;
  clock.advance(59min);
  EXPECT_EQ(middle.pull().at(0).kind, "failed");
  middle.validate(ada);
  EXPECT_EQ(middle.service.anchors.warnings(1h, 1h).at(0).kind, "lease");
  clock.advance(1min);
  EXPECT_REFUSED(middle.validate(ada), "not a trusted CA");
  EXPECT_THAT(middle.names({.lifetime = gts::Lifetime::expired}), ElementsAre(name));
  top.is_down = false;
  middle.pull();
  middle.validate(ada);
  gts::update_authority(top.core, gts_admin, {.name = name, .status = gts::Status::suspended});
  middle.pull();
  EXPECT_THAT(middle.names({}), IsEmpty());
}

TEST_F(Federation, LocalWinsAndThenTheStrongerSource) {
  const auto twin = make_ca("/O=Partner/CN=CA");
  middle.add(twin);
  bottom.follow(middle);
  bottom.pull();
  top.add(ca);
  bottom.follow(top, 1);
  bottom.pull();
  bottom.validate(ada);
  top.is_down = true;
  bottom.pull();
  bottom.validate(ada);
  gts::reorder_upstreams(bottom.core, gts_admin,
                         {{top.url, 2}, {"https://unknown.example.org", 1}, {middle.url, 1}});
  bottom.pull();
  EXPECT_REFUSED(bottom.validate(ada), "CertificateValidationFault");
  top.is_down = false;
  middle.follow(top);
  middle.pull();
  EXPECT_EQ(middle.service.anchors.find({}).at(0).certificate, twin.certificate().pem());
}

TEST_F(Federation, RemovingAnUpstreamDropsItsCasAndFreesItsLevels) {
  gts::add_level(top.core, gts_admin, {"Shared", "From the top"});
  gts::add_level(middle.core, gts_admin, {"Shared", "From the middle"});
  top.add(ca);
  bottom.follow(top, 1);
  bottom.follow(middle, 2);
  bottom.pull();
  gts::remove_upstream(bottom.core, gts_admin, top.url);
  EXPECT_THAT(bottom.names({}), IsEmpty());
  EXPECT_EQ(gts::all_upstreams(bottom.core).at(0).priority, 1);
  bottom.pull();
  EXPECT_EQ(gts::all_levels(bottom.core).at(0).description, "From the middle");
  EXPECT_REFUSED(gts::remove_upstream(bottom.core, gts_admin, top.url), "InvalidAuthorityFault");
}

TEST_F(Federation, ADeletedCaDoesNotComeBackRoundACycle) {
  top.add(ca);
  middle.follow(top);
  bottom.follow(middle);
  top.follow(bottom);
  middle.follow(bottom, 2);
  for (auto* service : {&middle, &bottom, &top}) service->pull();
  gts::remove_authority(top.core, gts_admin, name);
  for (auto* service : {&top, &middle, &bottom, &top, &middle}) service->pull();
  for (auto* service : {&top, &middle, &bottom}) EXPECT_THAT(service->names({}), IsEmpty());
}

TEST_F(Federation, ACycleCannotRenewALeaseWhoseMakerIsGone) {
  TrustService third("third", clock, network);
  top.add(ca);
  middle.follow(third, 1);
  middle.follow(top, 2);
  bottom.follow(middle, 1, 24);
  third.follow(bottom, 1, 24);
  for (int round = 0; round < 8; ++round) {
    for (auto* service : {&middle, &bottom, &third}) service->pull();
    EXPECT_EQ(third.names().size(), round < 6 ? 1 : 0) << round;
    top.is_down = true;
    clock.advance(10min);
  }
}

TEST_F(Federation, ABadRecordIsSkippedAndAnOlderCrlIsNotTaken) {
  top.add(ca);
  top.add(make_ca("/O=Second/CN=CA"));
  gts::update_crl(top.core, gts_admin, name, make_crl(ca, ada.chain, 2).pem());
  middle.follow(top);
  middle.pull();
  top.tamper = [&](gts::Offer& offer) {
    offer.authorities.at(0).authority.crl = make_crl(ca, {}, 1).pem();
    offer.authorities.at(1).authority.crl = "junk";
  };
  EXPECT_THAT(middle.pull().at(0).detail, HasSubstr("Skipped"));
  EXPECT_EQ(middle.names().size(), 2);
  EXPECT_REFUSED(middle.validate(ada), "revoked");
}

TEST_F(Federation, UpstreamsKeepTheirRules) {
  const auto add = [&](const gts::Upstream& upstream) {
    gts::add_upstream(middle.core, gts_admin, upstream);
  };
  const HoursMinutesSeconds hour{1, 0, 0};
  EXPECT_REFUSED(add({middle.url, 1, true, hour}), "IllegalAuthorityFault", "itself");
  EXPECT_REFUSED(add({top.url, 2, true, hour}), "from 1 to 1");
  EXPECT_REFUSED(add({top.url, 1, true, HoursMinutesSeconds{0, 1, 59}}), "time to live");
  EXPECT_REFUSED(add({top.url, 1, true, hour, true}), "identity");
  EXPECT_REFUSED(add({"http://top.example.org", 1, true, hour}), "https://");
  middle.follow(top);
  middle.follow(bottom);
  EXPECT_REFUSED(gts::update_upstream(middle.core, gts_admin, {top.url, 1, true, hour}),
                 "all at once");
  EXPECT_REFUSED(gts::reorder_upstreams(middle.core, gts_admin, {{top.url, 1}, {bottom.url, 1}}),
                 "used once");
  EXPECT_REFUSED(gts::reorder_upstreams(middle.core, gts_admin, {{top.url, 1}}), "must be given");
}

}  // namespace
}  // namespace gaards::test
