#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "model/access/text.hpp"
#include "model/grouper/expression.hpp"
#include "services/access/administration.hpp"
#include "tests/unit/grouper/fixture.hpp"

namespace gaards::test {
namespace {

/// W administers. The type "trial" has a REVIEWER who may view, and a MANAGER who may read.
class Decisions : public GrouperTest {
 protected:
  Decisions() {
    access::set_up(decider, {admin.identity});
    define("trial", {"REVIEWER=view", "MANAGER=read"});
  }

  void define(const std::string& name, const std::vector<std::string>& roles) {
    access::ResourceType type{name, {}, {"delete"}};
    for (const auto& role : roles) type.roles.push_back(access::parse_role(role));
    access::define_type(decider, admin, type);
  }

  void give(const std::string& resource, const std::string& role, const std::string& to,
            bool is_exception = false, const std::string& by = "W") {
    const auto name = std::isupper(to[0]) != 0 && to != "W" ? named(to).str() : "/CN=" + to;
    access::set_right(decider, caller(by), {resource, role, name, is_exception});
  }

  void choose(const std::string& resource, access::Combinator combinator,
              const std::vector<std::string>& evaluators, const std::string& by = "W") {
    access::Policy policy{resource, combinator, {}};
    for (const auto& each : evaluators) policy.evaluators.push_back(access::parse_evaluator(each));
    access::set_policy(decider, caller(by), policy);
  }

  bool may(const std::string& who, const std::string& operation, const std::string& resource) {
    return decider.decide(caller(who), {{resource, operation}}, {}, false).at(0).allowed;
  }

  const Caller admin = caller("W");
  MembershipResolver resolver{{registry.get()}};
  access::Decider decider{
      {*store, clock, {resolver}, {access::Audited::none}, [](const GridIdentity&) {
         return std::optional<std::string>();
       }}};
};

TEST_F(Decisions, TheDefaultIsToDenyEvenAnAdministrator) {
  EXPECT_FALSE(may("W", "view", "trial/p"));
  EXPECT_FALSE(may("W", "view", "unknown/p"));
  give("trial", "REVIEWER", "a");
  EXPECT_TRUE(may("a", "view", "trial/p"));
  access::remove_policy(decider, admin, "trial");
  EXPECT_FALSE(may("a", "view", "trial/p"));
}

TEST_F(Decisions, ARightGoesDownUntilAnExceptionAndCanBeGivenAgainBelowThat) {
  make("R", {"a", "b"});
  give("trial/p", "REVIEWER", "R");
  give("trial/p/ct", "REVIEWER", "R", true);
  give("trial/p/ct/2", "REVIEWER", "a");
  EXPECT_TRUE(may("b", "view", "trial/p/mr/1"));
  EXPECT_TRUE(may("b", "view", "trial/p/ct2"));
  EXPECT_FALSE(may("b", "view", "trial/p/ct/2"));
  EXPECT_TRUE(may("a", "view", "trial/p/ct/2"));
  EXPECT_FALSE(may("a", "view", "trial/p2"));
  EXPECT_FALSE(may("a", "view", "trial"));
  EXPECT_FALSE(may("a", "read", "trial/p"));
}

RC_GTEST_FIXTURE_PROP(Decisions, TheyAgreeWithAPlainModel, ()) {
  const std::vector<std::string> places{"trial", "trial/a", "trial/a/a", "trial/a/ab", "trial/ab"};
  make("R", {"a"});
  std::map<std::pair<std::string, std::string>, bool> excepted;  // By place and subject.
  for (int count = *rc::gen::inRange(0, 6); count > 0; --count) {
    const std::pair key(*rc::gen::elementOf(places), *rc::gen::element<std::string>("a", "b", "R"));
    give(key.first, "REVIEWER", key.second, excepted[key] = *rc::gen::arbitrary<bool>());
  }
  for (const auto& place : places) {
    std::map<std::size_t, bool> allowed_by_depth{{0, false}};
    for (const auto& [key, is_exception] : excepted) {
      if (key.second == "b" || !(place + "/").starts_with(key.first + "/")) continue;
      allowed_by_depth.try_emplace(key.first.size(), true).first->second &= !is_exception;
    }
    RC_ASSERT(may("a", "view", place) == allowed_by_depth.rbegin()->second);
  }
}

TEST_F(Decisions, TheNearestPolicysCombinatorDecides) {
  using enum access::Combinator;
  make("S", {"a", "c"});
  give("trial", "REVIEWER", "a");
  give("trial", "REVIEWER", "b");
  give("trial", "REVIEWER", "c", true);
  const auto viewers = [&](access::Combinator combinator, const std::vector<std::string>& list) {
    choose("trial/p", combinator, list);
    std::string found;
    for (const char* who : {"a", "b", "c", "d"}) found += may(who, "view", "trial/p/1") ? who : "";
    return found;
  };
  EXPECT_EQ(viewers(any, {"groups(view)=t:S", "roles"}), "ab");
  EXPECT_EQ(viewers(first, {"groups(view)=t:S", "roles"}), "abc");
  EXPECT_EQ(viewers(all, {"groups=t:S", "roles"}), "a");
  EXPECT_EQ(viewers(all, {"groups(read)=t:S"}), "");
  EXPECT_EQ(viewers(all, {}), "");
  EXPECT_TRUE(may("b", "view", "trial/q"));
  EXPECT_REFUSED(choose("trial", any, {"groups=t:S"}), "would allow every operation");
}

TEST_F(Decisions, AnExceptionWhoseGroupIsGoneDeniesAndSaysSo) {
  give("trial", "REVIEWER", "a");
  make("X");
  give("trial/p", "REVIEWER", "X", true);
  EXPECT_TRUE(may("a", "view", "trial/p"));
  change("W", delete_group, named("X"));
  const auto decision =
      decider.decide(admin, {{"trial/p", "view"}}, {caller("a").identity, {}}, true).at(0);
  EXPECT_FALSE(decision.allowed);
  EXPECT_THAT(decision.reasons, ::testing::Contains(HasSubstr("roles failed, which denies")));
}

TEST_F(Decisions, OwnershipGoesDownToTheNextOwner) {
  access::set_owner(decider, admin, {"trial/p", caller("a").identity});
  access::set_owner(decider, admin, {"trial/p/ct", caller("b").identity});
  EXPECT_TRUE(may("a", "delete", "trial/p/mr"));
  EXPECT_FALSE(may("a", "delete", "trial/p/ct"));
  EXPECT_FALSE(may("a", "view", "trial/p"));
}

TEST_F(Decisions, AdministrationIsItselfARightOnAPartOfTheTree) {
  EXPECT_REFUSED(give("trial/p", "REVIEWER", "a", false, "a"), "PermissionDenied",
                 "access/trial/p");
  give("access/trial/p", "ADMIN", "a");
  give("trial/p/ct", "REVIEWER", "b", false, "a");
  EXPECT_REFUSED(give("trial/q", "REVIEWER", "a", false, "a"), "PermissionDenied");
  EXPECT_REFUSED(give("access/trial", "ADMIN", "a", false, "a"), "PermissionDenied");
  EXPECT_REFUSED(access::remove_type(decider, caller("a"), "trial"), "PermissionDenied");
  EXPECT_THAT(access::list_types(decider, caller("a")), IsEmpty());
}

TEST_F(Decisions, NoChangeLocksTheAdministratorsOutOrVoidsARule) {
  EXPECT_REFUSED(access::remove_right(decider, admin, {"access", "ADMIN", "/CN=W"}), "no identity");
  EXPECT_REFUSED(give("access", "ADMIN", "W", true), "lock");
  EXPECT_REFUSED(choose("access", access::Combinator::all, {}), "only rights");
  give("trial/p", "REVIEWER", "a", true);
  EXPECT_REFUSED(define("trial", {"MANAGER=read"}), "in use");
  EXPECT_REFUSED(access::remove_type(decider, admin, "trial"), "in use");
}

TEST_F(Decisions, ARuleCannotNameAGroupThatItsAuthorMayNotSee) {
  give("access/trial", "ADMIN", "a");
  make("H");
  withdraw_from_everyone("H");
  EXPECT_REFUSED(give("trial", "REVIEWER", "H", false, "a"), "no group");
  EXPECT_REFUSED(choose("trial", access::Combinator::any, {"groups(view)=t:H"}, "a"), "no group");
}

TEST_F(Decisions, AResourceHasOneSpelling) {
  for (const auto* name :
       {"", "/trial", "trial/", "trial//p", "trial/./p", "trial/q/..", "trial/p "})
    EXPECT_REFUSED(may("a", "view", name), "InvalidRequestFault", "not a resource's name");
}

TEST_F(Decisions, AnExpressionMeansWhatItsWordsSay) {
  make("A", {"a", "c"});
  make("B 2", {"b", "c"});
  const auto those = [&](const std::string& text) {
    std::string found;
    for (const char* who : {"a", "b", "c", "d"})
      found += resolver.satisfies("", caller(who).identity, parse_expression(text)) ? who : "";
    return found;
  };
  EXPECT_EQ(those(R"(t:A and not "t:B 2")"), "a");
  EXPECT_EQ(those(R"(not (t:A or "t:B 2"))"), "d");
  EXPECT_EQ(those(R"(not(t:A and not not "t:B 2"))"), "abd");
  EXPECT_EQ(those(R"(t:A or "t:B 2" and not t:A)"), "abc");
  for (const auto* text : {"", "t:A and", "(t:A", "t:A t:A", "A", "\"t:A"})
    EXPECT_REFUSED(parse_expression(text), "expression");
  EXPECT_REFUSED(parse_expression(std::string(100'000, '(')), "deeper than the limit");
}

}  // namespace
}  // namespace gaards::test
