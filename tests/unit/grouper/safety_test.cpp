#include "tests/unit/grouper/fixture.hpp"

// Where the original goes wrong, and the bounds on what can be asked.
namespace gaards::test {
namespace {

using GrouperSafety = GrouperTest;

TEST_F(GrouperSafety, ACycleIsRefusedWithItsPathEvenThroughAComposite) {
  make("A");
  make("B", {"A"});
  make("Other");
  compose("C", CompositeType::intersection, "Other", "B");
  EXPECT_REFUSED(change("W", add_member, named("A"), subject("A")), "MemberAddFault", "t:A > t:A");
  EXPECT_REFUSED(change("W", add_member, named("A"), subject("C")), "t:A > t:C > t:B > t:A");
  EXPECT_REFUSED(
      change("W", add_composite, named("A"), CompositeType::set_union, named("Other"), named("B")),
      "t:A > t:B > t:A");
  EXPECT_REFUSED(change("W", set_membership, named("A"), Term{subject("B"), start + 24h, {}}),
                 "cycle");
  grant("A", "a", Privilege::update);
  withdraw_from_everyone("B");
  EXPECT_REFUSED(change("a", add_member, named("A"), subject("C")), "t:C > (a hidden group) > t:A");
}

TEST_F(GrouperSafety, AFailedUpdateLeavesNoFieldChanged) {
  const auto group = make("G");
  make("H");
  EXPECT_REFUSED(change("W", update_group, group, Update{"h", "Shown", "About"}),
                 "GroupModifyFault", "exists already");
  EXPECT_EQ(ask("W", get_group, GroupName("T:g")).description, "");
  const auto uuid = subject("G").str();
  EXPECT_EQ(change("W", update_group, group, Update{.extension = "K"}).uuid, uuid);
  EXPECT_EQ(subject("K").str(), uuid);
  EXPECT_REFUSED(ask("W", get_group, group), "GroupNotFoundFault");
}

TEST_F(GrouperSafety, TheWheelGroupCannotBeLostOrOpenedToAll) {
  const GroupName wheel{std::string(wheel_group)};
  EXPECT_REFUSED(change("W", delete_group, wheel), "GroupDeleteFault");
  EXPECT_REFUSED(change("W", update_group, wheel, Update{.extension = "other"}),
                 "GroupModifyFault");
  for (const auto all : {everyone, anonymous_subject})
    EXPECT_REFUSED(change("W", add_member, wheel, Subject(std::string(all))), "MemberAddFault");
  EXPECT_REFUSED(change("W", delete_member, wheel, subject("W")), "lasting administrator");
  EXPECT_REFUSED(change("W", set_membership, wheel, Term{subject("W"), {}, start + 1h}),
                 "lasting administrator");
  make("Open", {"GrouperAll", "b"});
  change("W", add_member, wheel, subject("Open"));
  EXPECT_REFUSED(change("a", add_stem, root, "x", "x"), "InsufficientPrivilegeFault");
  change("b", add_stem, root, "x", "x");
}

TEST_F(GrouperSafety, DeletingAGroupEndsAllThatCameThroughIt) {
  make("S", {"a"});
  make("G", {"S"});
  grant("G", "S", Privilege::update);
  change("W", OnStems::grant, stem, subject("S"), Privilege::create);
  change("W", set_takes_requests, named("S"), true);
  change("b", request_membership, named("S"));
  compose("C", CompositeType::set_union, "S", "G");
  EXPECT_REFUSED(change("W", delete_group, named("S")), "GroupDeleteFault", "factor of t:C");
  EXPECT_TRUE(ask("", OnGroups::has, named("G"), subject("a"), Privilege::update));
  change("W", delete_group, named("C"));
  change("W", delete_group, named("S"));
  EXPECT_THAT(members("G"), IsEmpty());
  EXPECT_THAT(ask("W", OnStems::holders, stem, Privilege::create), IsEmpty());
  EXPECT_THAT(ask("W", OnGroups::holders, named("G"), Privilege::update), IsEmpty());
}

TEST_F(GrouperSafety, ViewAloneRevealsNoListOfMembersByAnyRoute) {
  make("Secret", {"s"});
  withdraw_from_everyone("Secret", {Privilege::read});
  make("Empty");
  const auto mine = make("Mine");
  grant("Mine", "a", Privilege::admin);
  EXPECT_TRUE(is_in("s", "Secret"));
  EXPECT_FALSE(is_in("s", "Secret", MemberFilter::immediate));
  EXPECT_THAT(members("Secret", MemberFilter::all, "a"), IsEmpty());
  EXPECT_REFUSED(change("a", add_member, mine, subject("Secret")), "MemberAddFault", "'read'");
  EXPECT_REFUSED(
      change("a", add_composite, mine, CompositeType::set_union, named("Empty"), named("Secret")),
      "MemberAddFault", "'read'");
  change("a", OnGroups::grant, mine, subject("Secret"), Privilege::optin);
  EXPECT_THAT(ask("a", OnGroups::holders, mine, Privilege::optin), ElementsAre(subject("Secret")));
  EXPECT_REFUSED(ask("a", list_members, named("Secret"), MemberFilter::all, PageRequest{}),
                 "InsufficientPrivilegeFault");
  EXPECT_REFUSED(ask("a", list_past_members, named("Secret"), start, PageRequest{}),
                 "InsufficientPrivilegeFault");
  EXPECT_REFUSED(ask("a", explain, named("Secret"), subject("s")), "InsufficientPrivilegeFault");
  EXPECT_REFUSED(ask("a", get_attributes, named("Secret")), "InsufficientPrivilegeFault");
  grant("Secret", "a", Privilege::update);
  EXPECT_REFUSED(
      change("a", add_composite, named("Secret"), CompositeType::set_union, named("Empty"), mine),
      "has members");
}

TEST_F(GrouperSafety, IdentitiesAreExactAndAskingStoresNothing) {
  make("G", {"ab"});
  const auto before = store->read(store::revision);
  EXPECT_FALSE(is_in("aB", "g"));
  EXPECT_EQ(ask("z", get_member, subject("z")).uuid, ask("W", get_member, subject("z")).uuid);
  EXPECT_REFUSED(ask("", is_member_of, named("G"), Subject("t:G"), MemberFilter::all),
                 "GridGrouperRuntimeFault", "not a subject");
  EXPECT_EQ(store->read(store::revision), before);
}

TEST_F(GrouperSafety, RequestsEndCleanly) {
  const auto group = make("G");
  change("W", set_takes_requests, group, true);
  EXPECT_REFUSED(change("", request_membership, group), "InsufficientPrivilegeFault");
  for (const auto* who : {"a", "b"}) change(who, request_membership, group);
  change("W", add_member, group, subject("a"));
  EXPECT_REFUSED(
      change("W", review_request, group, subject("a"), RequestUpdate{RequestStatus::approved}),
      "GridGrouperRuntimeFault");
  EXPECT_EQ(ask("W", get_requests, group, RequestStatus::pending).size(), 2);
  grant("G", "u", Privilege::update);
  change("u", delete_member, group, subject("a"));
  change("W", set_takes_requests, group, false);
  EXPECT_EQ(ask("W", get_requests, group, RequestStatus::removed).size(), 2);
}

TEST_F(GrouperSafety, EachGrantPathIsOneCorrectEntry) {
  make("In", {"a"});
  make("Out", {"In"});
  make("G");
  grant("G", "Out", Privilege::update);
  grant("G", "a", Privilege::update);
  std::vector<std::string> entries;
  for (const auto& held : ask("", OnGroups::held, named("G"), subject("a"))) {
    entries.push_back(
        fmt::format("{} {} {}", name_of(held.privilege), held.is_revocable, held.owner.str()));
  }
  EXPECT_THAT(entries, ElementsAre("read false GrouperAll", "update false " + subject("In").str(),
                                   "update true /CN=a", "view false GrouperAll"));
  EXPECT_EQ(ask("", OnGroups::held, named("G"), subject("GrouperAll")).size(), 2);
}

TEST_F(GrouperSafety, AnExpressionFaultsOnlyWhereEvaluationReaches) {
  const auto group = make("G", {"a"});
  const Expression either{
      Relation::any_of, {{group}, {named("Missing"), Wanted::not_member_of}}, {}};
  EXPECT_TRUE(ask("", satisfies, subject("a"), either));
  EXPECT_REFUSED(ask("", satisfies, subject("b"), either), "GridGrouperRuntimeFault");
  EXPECT_REFUSED(ask("", satisfies, subject("a"),
                     Expression{.queries = std::vector<Query>(most_checks + 1, {group})}),
                 "limit of 1000");
}

// Forty diamonds have a million million paths, so only an answer that walks none of them comes.
TEST_F(GrouperSafety, DeepDiamondsAreCheckedAndListedButTheirPathsAreRefused) {
  make("D0", {"a"});
  make("Elsewhere", {"b"});
  for (int i = 1; i <= 40; ++i) {
    for (const auto* side : {"L", "R"})
      make(fmt::format("{}{}", side, i), {fmt::format("D{}", i - 1)});
    make(fmt::format("D{}", i), {fmt::format("L{}", i), fmt::format("R{}", i)});
  }
  EXPECT_TRUE(is_in("a", "D40"));
  EXPECT_FALSE(is_in("b", "D40"));
  EXPECT_EQ(members("D40").size(), 121);
  EXPECT_EQ(groups("a", MembershipType::any).size(), 121);
  EXPECT_EQ(ask("", explain, named("D40"), subject("a")).size(), 81);
  EXPECT_REFUSED(paths("D40"), "GridGrouperRuntimeFault", "more paths than the limit of 20000");
  grant("Elsewhere", "D40", Privilege::update);
  EXPECT_REFUSED(ask("", OnGroups::held, named("Elsewhere"), subject("a")),
                 "more paths than the limit");
}

TEST_F(GrouperSafety, NestingHasADepthLimitFromEitherEnd) {
  make("N0", {"a"});
  for (int i = 1; i <= deepest_nesting; ++i)
    make(fmt::format("N{}", i), {fmt::format("N{}", i - 1)});
  EXPECT_TRUE(is_in("a", "N200"));
  EXPECT_REFUSED(make("Above", {"N200"}), "deeper than the limit of 200");
  EXPECT_REFUSED(change("W", add_member, named("N0"), subject("Above")),
                 "deeper than the limit of 200");
}

TEST_F(GrouperSafety, ADisplayRenameReachesAllBelow) {
  make("G");
  clock.advance(1h);
  change("W", update_stem, root, Update{.display_extension = "Grid"});
  const auto group = ask("", get_group, named("G"));
  EXPECT_EQ(group.display_name, "Grid:T:G");
  EXPECT_EQ(group.modified, start + 1h);
  for (const auto* wrong : {"", " ", "a:b", "a：b"})
    EXPECT_REFUSED(change("W", add_stem, stem, wrong, "x"), "StemAddFault");
}

}  // namespace
}  // namespace gaards::test
