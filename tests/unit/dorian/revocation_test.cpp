#include <random>

#include "services/dorian/publisher.hpp"
#include "tests/unit/dorian/fixture.hpp"

namespace gaards::test {
namespace {

using dorian::AccountStatus;
using dorian::HostStatus;

class Revocation : public DorianTest {
 protected:
  void set_host(HostStatus status) {
    dorian->hosts.update(admin, {.id = record.id, .status = status});
  }
  void set_campus(dorian::IdpStatus status) {
    campus.status = status;
    dorian->idps.update(admin, campus);
  }
  static std::int64_t serial(const x509::Certificate& certificate) {
    return std::stoll(certificate.serial());
  }

  x509::Certificate ada = log_in("ada");
  identity::HostRecord record = request_host(caller_of(ada), "host/node.example.org");
  x509::Certificate host = approve(record);
};

TEST_F(Revocation, SuspendedUserIsListedInTheNextCrlWithHerHosts) {
  const auto bea = log_in("bea");
  const auto before = crl();
  set_status("ada", AccountStatus::suspended);
  EXPECT_EQ(revocation_calls, 1);
  EXPECT_TRUE(crl().lists(ada) && crl().lists(host) && !crl().lists(bea));
  EXPECT_TRUE(before.is_older_than(crl()));
  EXPECT_THAT(dorian->grid_users.search(admin, {GridIdentity("CN=ada")}), IsEmpty());
  EXPECT_THAT(dorian->hosts.search(admin, {}), IsEmpty());
  set_status("ada", AccountStatus::active);
  EXPECT_EQ(crl().size(), 0);
}

// A certificate is listed exactly while some reason for that holds.
TEST_F(Revocation, TheCrlFollowsAnyOrderOfSuspensions) {
  std::mt19937 random(3820);  // NOLINT(cert-msc51-cpp): the same order each time.
  std::array<bool, 3> suspended{};
  for (int i = 0; i < 40; ++i) {
    const auto which = random() % 3;
    const bool now = suspended.at(which) = !suspended.at(which);
    if (which == 0) set_status("ada", now ? AccountStatus::suspended : AccountStatus::active);
    if (which == 1) set_campus(now ? dorian::IdpStatus::suspended : dorian::IdpStatus::active);
    if (which == 2) set_host(now ? HostStatus::suspended : HostStatus::active);
    ASSERT_EQ(crl().lists(ada), suspended[0] || suspended[1]);
    ASSERT_EQ(crl().lists(host), suspended[0] || suspended[1] || suspended[2]);
  }
}

TEST_F(Revocation, WhatIsDeletedOrRejectedStaysListedUntilItExpires) {
  set_status("ada", AccountStatus::suspended);
  dorian->user_certificates.remove(admin, ada.serial());
  set_host(HostStatus::rejected);
  set_status("ada", AccountStatus::active);
  EXPECT_TRUE(crl().lists(ada) && crl().lists(host));
  clock.advance(std::chrono::days(8));
  EXPECT_TRUE(!crl().lists(ada) && crl().lists(host));
}

TEST_F(Revocation, RemovalGoesByTheStoredIdentityAndIsForGood) {
  const auto bea = log_in("bea");
  dorian->grid_users.remove(admin, {campus.id, "ada", bea.subject().identity()});
  EXPECT_TRUE(crl().lists(ada) && crl().lists(host) && !crl().lists(bea));
  EXPECT_EQ(dorian->hosts.find(admin, {.id = record.id}).at(0).status, HostStatus::compromised);
  EXPECT_REFUSED(log_in("ada"), "not given out again");
  dorian->idps.remove(admin, campus.id);
  EXPECT_TRUE(crl().lists(bea));
  EXPECT_REFUSED(add_idp("CAMPUS", campus_signer, "AutoApproval"), "once was");
}

TEST_F(Revocation, ACompromisedCertificateStaysSoAndItsKeyIsNotSignedAgain) {
  dorian->user_certificates.update(
      admin, {serial(ada), dorian::CertificateStatus::compromised, "Laptop lost"});
  EXPECT_TRUE(crl().lists(ada));
  EXPECT_REFUSED(
      dorian->user_certificates.update(admin, {serial(ada), dorian::CertificateStatus::ok}),
      "stays compromised");
  EXPECT_REFUSED(identity::exchange_assertion(
                     dorian->core, {assertion_for("ada"), 1h, {}, ada.public_key().public_pem()}),
                 "compromised");
  EXPECT_REFUSED(dorian->hosts.request(admin, {"other", ada.public_key().public_pem()}),
                 "InvalidHostCertificateRequestFault");
}

TEST_F(Revocation, CertificatesAreFoundByEachFilter) {
  clock.advance(2h);
  const auto later = log_in("ada");
  log_in("bea");
  dorian->user_certificates.update(admin, {serial(later), {}, "At the Portal"});
  const auto count = [&](const dorian::UserCertificateFilter& filter) {
    return dorian->user_certificates.find(admin, filter).size();
  };
  EXPECT_EQ(count({}), 3);
  EXPECT_EQ(count({.identity = ada.subject().identity()}), 2);
  EXPECT_EQ(count({.valid_during = {{start + 1h, start + 90min}}}), 1);
  EXPECT_EQ(count({.serial = serial(later), .notes = "portal"}), 1);
  EXPECT_EQ(count({.status = dorian::CertificateStatus::compromised}), 0);
  EXPECT_REFUSED(count({.valid_during = {{start, start - 1h}}}), "InvalidUserCertificateFault");
}

TEST_F(Revocation, RenewingAHostRevokesItsFormerCertificate) {
  EXPECT_REFUSED(dorian->hosts.renew(caller_of(ada), record.id), "PermissionDeniedFault");
  settings.host_renewal = identity::Entrusted::owner;
  restart();
  EXPECT_REFUSED(dorian->hosts.renew(caller_of(log_in("bea")), record.id), "PermissionDeniedFault");
  const auto renewed =
      x509::Certificate::parse(dorian->hosts.renew(caller_of(ada), record.id).certificate.value());
  EXPECT_TRUE(crl().lists(host) && !crl().lists(renewed) && renewed.names_host("node.example.org"));
  EXPECT_EQ(revocation_calls, 1);
}

TEST_F(Revocation, AHostNameHasOneLiveRecordAndIsNeverRetakenUnseen) {
  settings.host_approval = identity::Approval::automatic;
  restart();
  EXPECT_EQ(request_host(admin, "fresh.example.org").status, HostStatus::active);
  EXPECT_REFUSED(request_host(admin, "NODE.example.org"), "already has a record");
  set_host(HostStatus::compromised);
  EXPECT_REFUSED(set_host(HostStatus::active), "cannot be changed");
  record = request_host(admin, "node.example.org");
  EXPECT_EQ(record.status, HostStatus::pending);
  EXPECT_REFUSED(set_host(HostStatus::active), "Approve it instead");
  EXPECT_EQ(dorian->hosts.find(admin, {.is_expired = false}).size(), 2);
}

TEST_F(Revocation, TheCrlIsRefreshedLongBeforeItLapses) {
  const auto first = crl();
  clock.advance(48h);
  EXPECT_TRUE(crl() == first);
  clock.advance(9h);
  EXPECT_EQ(crl().next_update(), clock.now() + std::chrono::days(7));
}

TEST_F(Revocation, PublishingIsRetriedUntilItArrivesAndAuditedOnce) {
  bool is_down = true;
  std::vector<int> received;
  dorian::Publisher publisher(dorian->core,
                              {"gts", [&](const std::string& name, const std::string& pem) {
                                 if (is_down) throw Error("down");
                                 EXPECT_EQ(name, "O=Grid,CN=CA");
                                 received.push_back(x509::Crl::parse(pem).size());
                               }});
  for (const bool down : {true, true, false, false}) {
    is_down = down;
    publisher.publish();
  }
  set_status("ada", AccountStatus::suspended);
  publisher.publish();
  EXPECT_THAT(received, ElementsAre(0, 2));
  EXPECT_THAT(audited("gts"), ElementsAre("InternalError", "CRLPublished", "CRLPublished"));
}

TEST_F(Revocation, AnotherCaCannotSpeakForOurUsers) {
  const auto other = make_ca("/O=Else/CN=CA");
  const auto objection = [&](const std::string& subject) {
    const auto user = make_user(subject, other).certificate();
    return identity::ChainJudge{*store, ca.chain}.objection_to(
        {true, "", user.subject().identity(), {user, other.certificate()}});
  };
  EXPECT_THAT(objection(admin.identity.str()).value(), HasSubstr("only this server's own CA"));
  EXPECT_FALSE(objection("/O=Else/CN=eve"));
}

TEST_F(Revocation, SearchesFollowTheirPolicies) {
  settings.user_search = identity::Audience::authenticated;
  settings.host_search = identity::Audience::anyone;
  restart();
  EXPECT_REFUSED(dorian->grid_users.search({}, {}), "PermissionDeniedFault");
  EXPECT_EQ(dorian->grid_users.search({GridIdentity("/O=Else/CN=eve"), ""}, {}).size(), 2);
  EXPECT_EQ(dorian->hosts.search({}, {GridIdentity("/CN=host/node")}).at(0).owner_email,
            "person@example.org");
}

}  // namespace
}  // namespace gaards::test
