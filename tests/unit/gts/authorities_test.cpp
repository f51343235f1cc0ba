#include "tests/unit/gts/fixture.hpp"

namespace gaards::test {
namespace {

using gts::Role;
using gts::Status;
using Gts = GtsTest;

TEST_F(Gts, ValidationReadsTheWholeChainWhateverTheNumberOfCrls) {
  EXPECT_REFUSED(top.validate(ada), "CertificateValidationFault", "not a trusted CA");
  top.add(ca);
  const auto proxy = make_proxy(make_proxy(ada));
  top.validate(proxy);
  gts::update_crl(top.core, gts_admin, name, make_crl(ca).pem());
  top.validate(proxy);
  EXPECT_REFUSED(top.service.anchors.validate({ada.certificate().pem(), "junk"}, {}),
                 "CertificateValidationFault", "entry 2");
}

TEST_F(Gts, ValidationCountsOnlyTrustedCasWithAllTheLevels) {
  for (const auto* level : {"One", "Two"}) gts::add_level(top.core, gts_admin, {level});
  top.add(ca, {"one", "ONE"});
  top.validate(ada, {.levels = {"One"}});
  EXPECT_REFUSED(top.validate(ada, {.levels = {"One", "Two"}}), "not a trusted CA");
  gts::update_authority(top.core, gts_admin, {.name = name, .status = Status::suspended});
  EXPECT_REFUSED(top.validate(ada), "not a trusted CA");
  top.validate(ada, {.status = Status::suspended});
  EXPECT_THAT(top.service.anchors.find({}).at(0).levels.value(), ElementsAre("One"));
  gts::remove_level(top.core, gts_admin, "One");
  EXPECT_THAT(top.service.anchors.find({}).at(0).levels.value(), IsEmpty());
}

TEST_F(Gts, AnOlderOrForeignCrlCannotUndoARevocation) {
  top.add(ca);
  const auto send = [&](const x509::Crl& crl) {
    gts::update_crl(top.core, gts_admin, name, crl.pem());
  };
  const auto newer = make_crl(ca, ada.chain, 2);
  send(newer);
  send(newer);
  EXPECT_REFUSED(send(make_crl(ca, {}, 1)), "IllegalTrustedAuthorityFault", "older");
  EXPECT_REFUSED(send(make_crl(make_ca("/O=Partner/CN=CA"), {}, 3)), "name and signature");
  EXPECT_REFUSED(send(make_crl({make_ca("/O=Else/CN=CA").chain, ca.key}, {}, 3)),
                 "name and signature");
  EXPECT_REFUSED(send(x509::issue_crl({9, start + 1h, start + 2h, {}}, ca, Digest::sha256)),
                 "in the future");
  EXPECT_REFUSED(top.validate(ada), "revoked");
  EXPECT_EQ(top.core.trail.search({.type = "CRLUpdated"}).size(), 1);
}

TEST_F(Gts, AFailedUpdateChangesNothing) {
  top.add(ca);
  const auto before = top.service.anchors.find({});
  clock.advance(1s);
  gts::TrustedAuthority update{.name = name,
                               .levels = {{"Unknown"}},
                               .status = Status::suspended,
                               .crl = make_crl(ca).pem()};
  EXPECT_REFUSED(gts::update_authority(top.core, gts_admin, update), "no trust level 'Unknown'");
  EXPECT_REFUSED(gts::update_authority(top.core, gts_admin,
                                       {.name = name, .certificate = ada.certificate().pem()}),
                 "cannot change");
  gts::update_authority(top.core, gts_admin, before.at(0));
  EXPECT_TRUE(top.service.anchors.find({}) == before);
}

TEST_F(Gts, TextAroundACertificateIsNotPassedOn) {
  gts::add_authority(top.core, gts_admin,
                     {.status = Status::trusted,
                      .certificate = ca.key.private_pem().reveal() + ca.certificate().pem()});
  EXPECT_EQ(top.service.anchors.find({}).at(0).certificate, ca.certificate().pem());
  EXPECT_REFUSED(
      gts::add_authority(
          top.core, gts_admin,
          {.name = "CN=Other", .status = Status::trusted, .certificate = ada.certificate().pem()}),
      "its name must be");
}

TEST_F(Gts, AManagerHasOneCaAndLosesItWithTheCa) {
  top.add(ca);
  const Caller manager{GridIdentity("/O=Grid/CN=manager"), ""};
  const auto send = [&](const Caller& who, const std::string& to) {
    gts::update_crl(top.core, who, to, make_crl(ca).pem());
  };
  gts::add_permission(top.core, gts_admin, {manager.identity, Role::authority_manager, name});
  send(manager, name);
  EXPECT_REFUSED(send({GridIdentity("/O=Grid/CN=MANAGER"), ""}, name), "PermissionDeniedFault");
  for (const auto* other : {"*", "%", "x' OR '1'='1"})
    EXPECT_REFUSED(send(manager, other), "PermissionDeniedFault");
  EXPECT_REFUSED(gts::remove_authority(top.core, manager, name), "PermissionDeniedFault");
  gts::remove_authority(top.core, gts_admin, name);
  top.add(ca);
  EXPECT_REFUSED(send(manager, name), "PermissionDeniedFault");
}

TEST_F(Gts, PermissionsKeepTheirRulesAndTheLastAdministrator) {
  top.add(ca);
  const GridIdentity other("/O=Grid/CN=other");
  for (const gts::Permission& wrong : {gts::Permission{other, Role::service_admin, name},
                                       {other, Role::user, {}},
                                       {other, {}, name},
                                       {{}, Role::service_admin, {}},
                                       {other, Role::user, "CN=None"},
                                       {gts_admin.identity, Role::service_admin, {}}}) {
    EXPECT_REFUSED(gts::add_permission(top.core, gts_admin, wrong), "IllegalPermissionFault");
  }
  const gts::Permission own{gts_admin.identity, Role::service_admin, "*"};
  EXPECT_REFUSED(gts::revoke_permission(top.core, gts_admin, own), "without an administrator");
  gts::add_permission(top.core, gts_admin, {other, Role::service_admin, {}});
  EXPECT_EQ(gts::find_permissions(top.core, gts_admin, {GridIdentity("OTH")}).at(0).authority, "*");
  gts::revoke_permission(top.core, gts_admin, own);
  EXPECT_REFUSED(gts::find_permissions(top.core, gts_admin, {}), "PermissionDeniedFault");
}

TEST_F(Gts, RecordsStayOursWhenOurAddressChanges) {
  top.add(ca);
  top.core.settings.url = "https://moved.example.org/gts";
  gts::update_authority(top.core, gts_admin, {.name = name, .status = Status::suspended});
  EXPECT_THAT(top.names({.origin = {true, top.core.settings.url, top.core.settings.url}}),
              ElementsAre(name));
}

TEST_F(Gts, ImportingAgainRevivesNothingAndLiftsNoLimit) {
  const gts::TrustedAuthority authority{.status = Status::trusted,
                                        .certificate = ca.certificate().pem()};
  const gts::AuthorityPolicy policy{.namespaces =
                                        "TO Issuer SELF PERMIT Subject \"/O=Partner/CN=b.*\""};
  EXPECT_EQ(gts::import_authority(top.core, gts_admin, authority, policy),
            gts::ImportOutcome::added);
  EXPECT_REFUSED(top.validate(ada), "namespaces");
  gts::update_authority(top.core, gts_admin, {.name = name, .status = Status::suspended});
  EXPECT_EQ(gts::import_authority(top.core, gts_admin, authority, {}),
            gts::ImportOutcome::unchanged);
  EXPECT_REFUSED(gts::set_policy(top.core, gts_admin, {name, "nonsense"}),
                 "signing_policy: line 1");
  EXPECT_REFUSED(gts::set_policy(top.core, gts_admin, {name, "", "", {"file:///etc/passwd"}}),
                 "not an address");
}

TEST_F(Gts, WhatIsAboutToLapseIsWarnedOf) {
  top.add(ca);
  top.add(make_ca("/O=Brief/CN=CA", nullptr, std::chrono::days(20)));
  gts::update_crl(top.core, gts_admin, name, make_crl(ca).pem());
  EXPECT_THAT(top.service.anchors.warnings(24h, 24h), IsEmpty());
  clock.advance(std::chrono::days(7));
  const auto notices = top.service.anchors.warnings(std::chrono::days(30), 24h);
  ASSERT_EQ(notices.size(), 2);
  EXPECT_EQ(notices[0].detail + notices[1].detail,
            "Its CRL has lapsed.Its certificate is about to lapse.");
}

}  // namespace
}  // namespace gaards::test
