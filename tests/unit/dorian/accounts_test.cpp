#include "services/authn/totp.hpp"
#include "services/core/identity/password_rules.hpp"
#include "tests/unit/dorian/fixture.hpp"

namespace gaards::test {
namespace {

using dorian::AccountStatus;

class LocalAccounts : public DorianTest {
 protected:
  void enrol(const std::string& user_id) {
    dorian->local_accounts.register_user({user_id, contact, password});
    dorian->local_accounts.update(admin, {.user_id = user_id, .status = AccountStatus::active});
  }
  std::string authenticate(const std::string& user_id, const Secret& secret,
                           const std::string& address = "10.0.0.2") {
    return dorian->authenticate({{}, address}, {user_id, secret}, {});
  }
  void fail(const std::string& user_id, int times) {
    while (times-- > 0)
      EXPECT_REFUSED(authenticate(user_id, Secret("wrong")), "The user id or password is wrong.");
  }
  dorian::LocalUser user(const std::string& user_id) {
    return dorian->local_accounts.find(admin, {.user_id = user_id}).at(0);
  }
};

TEST_F(LocalAccounts, ANewAccountWaitsAndOnlyItsOwnerLearnsThat) {
  dorian->local_accounts.register_user({"ada.example@example.org", contact, password});
  fail("ada.example@example.org", 1);
  EXPECT_REFUSED(authenticate("ada.example@example.org", password), "InvalidCredentialFault",
                 "application waits");
  settings.registration = identity::Approval::automatic;
  restart();
  dorian->local_accounts.register_user({"bea", contact, password});
  EXPECT_EQ(exchange(authenticate("BEA", password)).front().subject().slash_form(),
            "/O=Grid/OU=Dorian/CN=bea");
}

TEST_F(LocalAccounts, AnIncompleteApplicationNamesTheField) {
  auto lacking = contact;
  lacking.city = " ";
  EXPECT_REFUSED(dorian->local_accounts.register_user({"ada", lacking, password}),
                 "InvalidUserPropertyFault", "city");
  lacking.email = "a@b@c";
  EXPECT_REFUSED(dorian->local_accounts.register_user({"ada", lacking, password}),
                 "not an e-mail address");
  EXPECT_FALSE(dorian->local_accounts.exists("ada"));
}

TEST_F(LocalAccounts, LockoutLastsThroughARestartAndEndsOnTime) {
  enrol("ada");
  fail("ada", 3);
  fail("ADA", 2);
  restart();
  EXPECT_REFUSED(authenticate("ada", password), "locked for a while");
  EXPECT_EQ(user("ada").security.status, dorian::PasswordStatus::locked);
  EXPECT_EQ(user("ada").security.total_failures, 5);
  EXPECT_EQ(dorian->local_audit(admin, {.target = "ada", .type = "LocalAccountLocked"}).size(), 1);
  clock.advance(15min);
  fail("ada", 4);
  authenticate("ada", password);
  EXPECT_EQ(user("ada").security.consecutive_failures, 0);
}

TEST_F(LocalAccounts, AnUnknownIdLooksLikeAKnownOneAndIsNotRecorded) {
  fail("my secret typed as id", 5);
  EXPECT_REFUSED(authenticate("my secret typed as id", password), "locked for a while");
  for (const auto& record : dorian->local_audit(admin, {}))
    EXPECT_EQ(record.target, "(unknown user)");
}

TEST_F(LocalAccounts, TheTotalCanLockUntilAnAdministratorActs) {
  settings.lockout.total_failures = 2;
  restart();
  enrol("ada");
  fail("ada", 2);
  clock.advance(24h);
  EXPECT_REFUSED(authenticate("ada", password), "Ask an administrator");
  dorian->local_accounts.update(admin,
                                {.user_id = "ada", .password = Secret("another long phrase")});
  authenticate("ada", Secret("another long phrase"));
}

TEST_F(LocalAccounts, OneAddressCannotGuessAtManyAccounts) {
  settings.lockout.failures_a_minute_per_address = 2;
  restart();
  for (const auto* name : {"one", "two"})
    EXPECT_REFUSED(authenticate(name, password, "2001:db8::1"), "is wrong");
  EXPECT_REFUSED(authenticate("admin", password, "2001:db8::2"),
                 "Too many logins from your address");
  authenticate("admin", password, "2001:db9::1");
  clock.advance(1min);
  authenticate("admin", password, "2001:db8::1");
}

TEST_F(LocalAccounts, ChangingAPasswordNeedsTheOldOneAndABetterOne) {
  enrol("ada");
  auto& login = dorian->local_login;
  EXPECT_REFUSED(login.change_password({}, {"ada", Secret("wrong")}, Secret("café by the river")),
                 "PermissionDeniedFault");
  EXPECT_REFUSED(login.change_password({}, {"ada", password}, password), "must differ");
  EXPECT_REFUSED(login.change_password({}, {"ada", password}, Secret("short")), "10 to 256");
  login.change_password({}, {"ada", password}, Secret("café by the river"));
  authenticate("ada", Secret("cafe\u0301 by the river"));
  EXPECT_REFUSED(authenticate("ada", password), "is wrong");
}

TEST_F(LocalAccounts, AHashIsArgon2idAndIsRenewedAtAHigherCost) {
  const auto hash = [&] {
    return store->read([](const auto& reader) {
      return identity::tables::local_accounts.get(reader, "admin").password_hash;
    });
  };
  EXPECT_THAT(hash(), StartsWith("$argon2id$v=19$m=19456,t=2,p=1$"));
  settings.hash_cost.passes = 3;
  restart();
  authenticate("admin", password);
  EXPECT_THAT(hash(), HasSubstr("t=3"));
  authenticate("admin", password);
}

TEST_F(LocalAccounts, ARemovedIdIsNotGivenOutAgainAndItsCertificatesAreRevoked) {
  enrol("ada");
  const auto certificate = exchange(authenticate("ada", password)).front();
  const auto unused = authenticate("ada", password);
  dorian->local_accounts.remove(admin, "ADA");
  EXPECT_TRUE(crl().lists(certificate));
  EXPECT_REFUSED(exchange(unused), "no longer active");
  EXPECT_REFUSED(dorian->local_accounts.register_user({"Ａda", contact, password}), "once was");
}

TEST_F(LocalAccounts, TheLastAdministratorCannotBeLostInAnyWay) {
  const auto& accounts = dorian->local_accounts;
  EXPECT_REFUSED(accounts.update(admin, {.user_id = "admin", .status = AccountStatus::suspended}),
                 "no administrator");
  EXPECT_REFUSED(
      accounts.update(admin, {.user_id = "admin", .role = dorian::LocalRole::non_administrator}),
      "no administrator");
  EXPECT_REFUSED(accounts.remove(admin, "admin"), "no administrator");
  EXPECT_REFUSED(dorian->grid_users.remove_admin(admin, admin.identity), "no administrator");
  EXPECT_REFUSED(dorian->grid_users.remove(admin, {1, "admin"}), "no administrator");
  EXPECT_REFUSED(dorian->grid_users.update(
                     admin, {.idp_id = 1, .user_id = "admin", .status = AccountStatus::suspended}),
                 "no administrator");
  EXPECT_REFUSED(dorian->idps.update(admin, {.id = 1,
                                             .status = dorian::IdpStatus::suspended,
                                             .methods = {dorian::AuthenticationMethod::password}}),
                 "no administrator");
  EXPECT_REFUSED(dorian->idps.remove(admin, 1), "cannot be removed");
  EXPECT_EQ(user("admin").role, dorian::LocalRole::administrator);
}

TEST_F(LocalAccounts, ARefusalHasAKindACodeAndAField) {
  const auto refusal = [](const auto& step) -> std::tuple<FaultKind, std::string, std::string> {
    try {
      step();
    } catch (const Fault& fault) {
      return {fault.kind(), std::string(fault.reason().code), std::string(fault.reason().field)};
    }
    return {};
  };
  using testing::FieldsAre;
  const auto& accounts = dorian->local_accounts;
  EXPECT_THAT(refusal([&] { authenticate("admin", Secret("wrong")); }),
              FieldsAre(FaultKind::denied, "wrong_password", ""));
  EXPECT_THAT(refusal([&] { accounts.remove(admin, "admin"); }),
              FieldsAre(FaultKind::denied, "last_administrator", "role"));
  EXPECT_THAT(refusal([&] { accounts.unlock(admin, "nobody"); }),
              FieldsAre(FaultKind::not_found, "", ""));
  // The value holds another field's name, which a search of the message would find.
  EXPECT_THAT(refusal([&] {
                accounts.update(admin, {.user_id = "admin", .contact = {.email = "last name"}});
              }),
              FieldsAre(FaultKind::invalid, "", "e-mail address"));
}

TEST_F(LocalAccounts, TheTwoAdministratorRolesAreApartAndEndWithTheGridAccount) {
  enrol("ada");
  const auto ada = caller_of(exchange(authenticate("ada", password)).front());
  dorian->local_accounts.update(admin,
                                {.user_id = "ada", .role = dorian::LocalRole::administrator});
  EXPECT_EQ(dorian->local_accounts.find(ada, {.contact = {.email = "A_A@%.org"}}).size(), 2);
  EXPECT_REFUSED(dorian->grid_users.admins(ada), "not an administrator of the federation");
  dorian->grid_users.update(admin,
                            {.idp_id = 1, .user_id = "ada", .status = AccountStatus::suspended});
  EXPECT_REFUSED(dorian->local_accounts.find(ada, {}), "The account is suspended.");
  EXPECT_EQ(dorian->local_audit(admin, {.type = "LocalAccessDenied"}).at(0).target,
            ada.identity.str());
}

TEST_F(LocalAccounts, OwnersEditTheirProfileOnlyWhereThatIsAllowed) {
  const dorian::AccountProfile moved{"admin", {.city = "York"}};
  EXPECT_REFUSED(dorian->local_accounts.update_profile(admin, moved), "PermissionDeniedFault");
  settings.profile_changes = identity::Entrusted::owner;
  restart();
  dorian->local_accounts.update_profile(admin, moved);
  EXPECT_EQ(user("admin").contact.city + user("admin").contact.zipcode, "YorkLS1");
  EXPECT_REFUSED(dorian->local_accounts.update_profile(admin, {"ada", {}}), "your own");
}

TEST(PasswordRules, CagridsOwnRulesCanBeSwitchedOn) {
  const identity::PasswordRules rules{10, 20, true,
                                      identity::read_dictionary("Horse\r\ncat\r\nit's\r\n")};
  identity::check_password(Secret("cat7$Qzvw9pL"), "ada", rules);
  EXPECT_REFUSED(identity::check_password(Secret("cat7Qzvw9pL"), "ada", rules),
                 "a digit and one of");
  EXPECT_REFUSED(identity::check_password(Secret("7$xESROHx9"), "ada", rules), "dictionary word");
  EXPECT_REFUSED(identity::check_password(Secret("abababababab"), "ada", {}),
                 "different characters");
  EXPECT_REFUSED(identity::check_password(Secret("Ada.Example"), "ada.example", {}), "the user id");
}

TEST(Totp, GivesTheCodeOfRfc6238AndItsNeighboursOnly) {
  const Secret secret("12345678901234567890");
  const auto at = [&](std::int64_t seconds) {
    return authn::match_totp(secret, Secret("005924"), from_millis(seconds * 1000));
  };
  EXPECT_EQ(at(1234567890), 1234567890 / 30);
  EXPECT_EQ(at(1234567890 + 30), 1234567890 / 30);
  EXPECT_FALSE(at(1234567890 + 60));
  EXPECT_FALSE(at(1234567890 - 31));
}

}  // namespace
}  // namespace gaards::test
