#include "services/platform/fetcher.hpp"
#include "services/sso/sign_on.hpp"
#include "tests/unit/dorian/fixture.hpp"

namespace gaards::test {
namespace {

class Sessions : public DorianTest {
 protected:
  Secret open() const { return sign_on.sessions.log_in(visit, "admin", password, {}).token; }
  void resume(const Secret& token) const { sign_on.sessions.resume(visit, token); }

  x509::Chain proxy_of(const Secret& token) const {
    return sign_on.sessions.resume_with_proxy({admin, ""}, token, rsa_key().public_pem()).second;
  }

  const Fetcher fetcher{"", Duration(1)};
  const federation::Core institutions{*dorian, nullptr, fetcher, {}, "https://localhost:1"};
  sso::SignOn sign_on{{*dorian},
                      institutions,
                      {.plugins = {"local", "credentials"}, .proxy_holders = {admin.label()}}};
  const Caller portal{GridIdentity(), "10.0.0.2"};
  const sso::PortalCall visit{portal, "portal"};
};

TEST_F(Sessions, OneThatIsNotUsedEndsAfterTheIdleTime) {
  const auto token = open();
  clock.advance(29min);
  resume(token);
  clock.advance(29min);
  resume(token);
  clock.advance(30min);
  EXPECT_REFUSED(resume(token), "InvalidSessionFault");
}

TEST_F(Sessions, UseDoesNotCarryOnePastItsLifetime) {
  const auto token = open();
  for (int step = 1; step < 36; ++step) {
    clock.advance(20min);
    resume(token);
  }
  clock.advance(20min);
  EXPECT_REFUSED(resume(token), "InvalidSessionFault");
}

TEST_F(Sessions, AtMostAThousandRequestsForResetLinksWait) {
  sso::Settings with_mail{.plugins = {"local"}};
  with_mail.mail.url = "smtp://127.0.0.1:1";
  const mail::Outbox outbox(dorian->core.store, clock, with_mail.mail, sign_on.cookie_key);
  sso::Resets resets(dorian->core, with_mail, sign_on.stack, sign_on.trail, outbox,
                     "https://localhost:1");
  for (int number = 0; number < 1000; ++number)
    resets.request({GridIdentity(), fmt::format("10.0.0.{}", number / 10)}, "nobody");
  EXPECT_REFUSED(resets.request({GridIdentity(), "10.0.1.1"}, "nobody"), "1000 requests");
  resets.make_links();
  resets.request({GridIdentity(), "10.0.1.1"}, "nobody");
}

TEST_F(Sessions, AProxyNeverOutlastsItsSession) {
  const auto token = open();
  for (int step = 1; step < 36; ++step) {
    clock.advance(20min);
    resume(token);
  }
  EXPECT_LE(proxy_of(token).front().not_after(), start + 12h);
}

TEST_F(Sessions, ALapsedOneIsForgottenAndItsCertificateRevoked) {
  const auto certificate = proxy_of(open()).at(1);
  sign_on.tidy();
  EXPECT_FALSE(crl().lists(certificate));
  clock.advance(30min);
  sign_on.tidy();
  EXPECT_TRUE(crl().lists(certificate));
  EXPECT_THAT(sso::tables::sessions.select(*store, [](const auto&, const auto&) { return true; }),
              IsEmpty());
}

TEST_F(Sessions, ResumingAgainSoonWritesNothing) {
  const auto token = open();
  resume(token);
  const auto before = store->read(store::revision);
  clock.advance(59s);
  resume(token);
  EXPECT_EQ(store->read(store::revision), before);
}

}  // namespace
}  // namespace gaards::test
