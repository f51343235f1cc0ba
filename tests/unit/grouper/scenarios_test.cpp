#include "tests/unit/grouper/fixture.hpp"

// What caGrid's own tests expect of Grid Grouper, in 23 scenarios.
namespace gaards::test {
namespace {

using enum Privilege;
using Paths = std::multiset<std::string>;
constexpr auto lacks_privilege = "InsufficientPrivilegeFault";

class Scenario : public GrouperTest {
 protected:
  void grant_a_stem_on_root() { change("W", OnStems::grant, root, subject("a"), Privilege::stem); }

  void make_factors() {
    make("X", {"a", "b"});
    make("Y", {"b", "c"});
  }

  GroupName open_group(const std::vector<std::string>& askers) {
    auto group = make("G");
    change("W", set_takes_requests, group, true);
    for (const auto& who : askers) change(who, request_membership, group);
    return group;
  }

  MembershipRequest review(const std::string& who, RequestStatus status) {
    return change(who, review_request, named("G"), subject("a"),
                  RequestUpdate{status, "For her", "For us"});
  }

  std::vector<Privilege> privileges_of(const std::string& who) {
    std::vector<Privilege> held;
    for (const auto& entry : ask("W", OnGroups::held, named("G"), subject(who))) {
      EXPECT_EQ(entry.subject, subject(who));
      held.push_back(entry.privilege);
    }
    return held;
  }
};

TEST_F(Scenario, 01AnyoneReadsTheRootAndCannotChangeIt) {
  EXPECT_EQ(ask("", get_stem, root).name.str(), "");
  EXPECT_REFUSED(change("", update_stem, root, Update{.description = "Mine"}), lacks_privilege);
}

TEST_F(Scenario, 02TheWheelHoldsWhatItWasNeverGranted) {
  EXPECT_TRUE(ask("W", OnStems::has, root, subject("W"), Privilege::stem));
  EXPECT_THAT(ask("W", OnStems::held, root, subject("W")), IsEmpty());
}

TEST_F(Scenario, 03StemDoesNotImplyCreate) {
  grant_a_stem_on_root();
  EXPECT_FALSE(ask("W", OnStems::has, root, subject("a"), create));
  EXPECT_THAT(ask("W", OnStems::holders, root, Privilege::stem), ElementsAre(subject("a")));
}

TEST_F(Scenario, 04AStemsCreatorHoldsStemOnIt) {
  change("W", delete_stem, stem);
  grant_a_stem_on_root();
  const auto made = change("a", add_stem, root, "X", "X");
  EXPECT_TRUE(ask("a", OnStems::has, made.name, subject("a"), Privilege::stem));
  EXPECT_EQ(ask("a", get_child_stems, root).size(), 2);
}

TEST_F(Scenario, 05OnlyAnEmptyStemCanBeDeleted) {
  grant_a_stem_on_root();
  const auto outer = change("a", add_stem, root, "X", "X").name;
  const auto inner = change("a", add_stem, outer, "Y", "Y").name;
  EXPECT_REFUSED(change("a", delete_stem, outer), "StemDeleteFault");
  change("a", delete_stem, inner);
  change("a", delete_stem, outer);
  EXPECT_REFUSED(ask("a", get_stem, outer), "StemNotFoundFault");
}

TEST_F(Scenario, 06AddingAGroupNeedsCreate) {
  EXPECT_REFUSED(change("a", add_group, stem, "G", "G"), lacks_privilege);
  change("W", OnStems::grant, stem, subject("a"), create);
  EXPECT_EQ(change("a", add_group, stem, "G", "Group").display_name, "T:Group");
}

TEST_F(Scenario, 07ANewGroupHasItsDefaultGrants) {
  make("G");
  EXPECT_THAT(privileges_of("W"), ElementsAre(admin, read, view));
  EXPECT_THAT(privileges_of("a"), ElementsAre(read, view));
}

TEST_F(Scenario, 08AStrangerChangesNothing) {
  const auto group = make("G");
  EXPECT_REFUSED(change("a", add_member, group, subject("d")), lacks_privilege);
  EXPECT_REFUSED(change("a", update_group, group, Update{.description = "Mine"}), lacks_privilege);
  EXPECT_REFUSED(change("a", OnGroups::grant, group, subject("a"), update), lacks_privilege);
}

TEST_F(Scenario, 09UpdateCoversMembersOnly) {
  const auto group = make("G");
  grant("G", "a", update);
  change("a", add_member, group, subject("d"));
  EXPECT_TRUE(is_in("d", "G"));
  EXPECT_REFUSED(change("a", update_group, group, Update{.description = "Mine"}), lacks_privilege);
  EXPECT_REFUSED(change("a", OnGroups::grant, group, subject("a"), admin), lacks_privilege);
}

TEST_F(Scenario, 10OptingInAndOutAreApart) {
  const auto group = make("G");
  grant("G", "a", optin);
  change("a", add_member, group, subject("a"));
  EXPECT_REFUSED(change("a", delete_member, group, subject("a")), lacks_privilege);
  grant("G", "a", optout);
  change("a", delete_member, group, subject("a"));
  EXPECT_FALSE(is_in("a", "G"));
}

TEST_F(Scenario, 11EffectiveExcludesImmediate) {
  make("S", {"b"});
  make("G", {"a", "S"});
  EXPECT_EQ(members("G"), (Names{"a", "S", "b"}));
  EXPECT_EQ(members("G", MemberFilter::immediate), (Names{"a", "S"}));
  EXPECT_EQ(members("G", MemberFilter::effective), Names{"b"});
}

TEST_F(Scenario, 12MembershipsGiveDepthAndVia) {
  make("S", {"b"});
  make("G", {"a", "S"});
  EXPECT_EQ(paths("G"), (Paths{"a 0 -", "S 0 -", "b 1 S"}));
}

TEST_F(Scenario, 13CompositesAreSetOperations) {
  make_factors();
  compose("U", CompositeType::set_union, "X", "Y");
  compose("I", CompositeType::intersection, "X", "Y");
  compose("C", CompositeType::complement, "X", "Y");
  EXPECT_EQ(paths("U"), (Paths{"a 0 -", "b 0 -", "c 0 -"}));
  EXPECT_EQ(paths("I"), Paths{"b 0 -"});
  EXPECT_EQ(paths("C"), Paths{"a 0 -"});
  EXPECT_THAT(members("U", MemberFilter::immediate), IsEmpty());
  EXPECT_THAT(members("U", MemberFilter::effective), IsEmpty());
}

TEST_F(Scenario, 14AUnionFollowsItsFactors) {
  make_factors();
  EXPECT_TRUE(ask("W", get_group, compose("C", CompositeType::set_union, "X", "Y")).is_composite);
  EXPECT_TRUE(ask("W", get_group, named("X")).is_factor &&
              ask("W", get_group, named("Y")).is_factor);
  change("W", delete_member, named("X"), subject("b"));
  EXPECT_TRUE(is_in("b", "C"));
  change("W", delete_member, named("Y"), subject("b"));
  EXPECT_FALSE(is_in("b", "C"));
}

TEST_F(Scenario, 15ACompositeTakesNothingMore) {
  make_factors();
  const auto group = compose("C", CompositeType::set_union, "X", "Y");
  EXPECT_REFUSED(change("W", add_member, group, subject("d")), "MemberAddFault");
  EXPECT_REFUSED(
      change("W", add_composite, group, CompositeType::intersection, named("X"), named("Y")),
      "MemberAddFault");
}

TEST_F(Scenario, 16AMembersGroupsByType) {
  make_factors();
  compose("C", CompositeType::intersection, "X", "Y");
  EXPECT_EQ(groups("b", MembershipType::any), (Names{"X", "Y", "C"}));
  EXPECT_EQ(groups("b", MembershipType::immediate), (Names{"X", "Y"}));
  EXPECT_THAT(groups("b", MembershipType::effective), IsEmpty());
}

TEST_F(Scenario, 17AHiddenGroupShowsOnlyToItsMember) {
  make("P", {"c"});
  make("Q", {"c"});
  withdraw_from_everyone("Q");
  EXPECT_EQ(groups("c", std::nullopt, "d"), Names{"P"});
  EXPECT_EQ(groups("c", std::nullopt, "c"), (Names{"P", "Q"}));
}

TEST_F(Scenario, 18OneGetsOnlyOneselfAsAMember) {
  EXPECT_REFUSED(ask("a", get_member, subject("b")), lacks_privilege);
  const auto member = ask("b", get_member, subject("b"));
  EXPECT_EQ(member.subject.str() + member.name, "/CN=b/CN=b");
}

TEST_F(Scenario, 19ExpressionsNest) {
  const auto p = make("P", {"a", "b", "c"});
  const auto q = make("Q", {"b", "c", "d"});
  const Expression exactly_one{Relation::any_of,
                               {},
                               {{.queries = {{p}, {q, Wanted::not_member_of}}},
                                {.queries = {{q}, {p, Wanted::not_member_of}}}}};
  for (const std::string who : {"a", "b", "c", "d"})
    EXPECT_EQ(ask("", satisfies, subject(who), exactly_one), who == "a" || who == "d");
}

TEST_F(Scenario, 20OnlyAnAdminSeesOthersRequests) {
  const auto group = open_group({"a", "b", "c", "d"});
  change("W", add_member, group, subject("e"));
  EXPECT_EQ(ask("W", get_requests, group, RequestStatus::pending).size(), 4);
  const auto own = ask("a", get_requests, group, RequestStatus::pending);
  ASSERT_EQ(own.size(), 1);
  EXPECT_EQ(own[0].requestor, subject("a"));
  EXPECT_THAT(ask("e", get_requests, group, RequestStatus::pending), IsEmpty());
}

TEST_F(Scenario, 21ARejectionBlocksAskingAgain) {
  const auto group = open_group({"a"});
  EXPECT_REFUSED(review("a", RequestStatus::approved), lacks_privilege);
  EXPECT_EQ(review("W", RequestStatus::rejected).status, RequestStatus::rejected);
  EXPECT_REFUSED(change("a", request_membership, group), "MemberAddFault");
}

TEST_F(Scenario, 22TheRequestorSeesTheHistoryWithoutAdminNotes) {
  const auto group = open_group({"a"});
  EXPECT_EQ(review("W", RequestStatus::approved).history.size(), 2);
  const auto seen = ask("a", get_requests, group, RequestStatus::approved).at(0);
  ASSERT_EQ(seen.history.size(), 2);
  EXPECT_EQ(seen.public_note, "For her");
  EXPECT_FALSE(seen.admin_note || seen.history[1].admin_note);
  EXPECT_TRUE(is_in("a", "G"));
}

TEST_F(Scenario, 23ARemovedMemberCanAskAgain) {
  const auto group = open_group({"a"});
  review("W", RequestStatus::approved);
  change("W", delete_member, group, subject("a"));
  change("a", request_membership, group);
  const auto seen = ask("a", get_requests, group, RequestStatus::pending).at(0);
  EXPECT_EQ(seen.history.size(), 4);
  EXPECT_THAT(seen.public_note.value(), StartsWith("Request Resubmitted. "));
}

}  // namespace
}  // namespace gaards::test
