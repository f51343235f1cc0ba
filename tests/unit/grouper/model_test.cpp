#include <map>
#include <random>

#include "tests/unit/grouper/fixture.hpp"

namespace gaards::test {
namespace {

/// The registry as plain sets, worked out in the most obvious way.
struct Model {
  struct Entry {
    std::map<std::string, std::pair<Time, Time>> members;
    std::optional<CompositeType> type;
    std::string left;
    std::string right;
  };

  Names of(const std::string& group, MemberFilter kind, Time now) const {
    const auto& entry = groups.at(group);
    const auto wants = [&](MemberFilter one) { return kind == MemberFilter::all || kind == one; };
    Names found;
    if (entry.type && wants(MemberFilter::composite)) {
      const auto left = of(entry.left, MemberFilter::all, now);
      const auto right = of(entry.right, MemberFilter::all, now);
      if (entry.type == CompositeType::set_union) found = right;
      for (const auto& each : left) {
        if (entry.type == CompositeType::set_union ||
            right.contains(each) == (entry.type == CompositeType::intersection))
          found.insert(each);
      }
    }
    for (const auto& [member, term] : entry.members) {
      if (now < term.first || now >= term.second) continue;
      if (wants(MemberFilter::immediate)) found.insert(member);
      if (groups.contains(member) && wants(MemberFilter::effective))
        found.merge(of(member, MemberFilter::all, now));
    }
    return found;
  }

  void paths(const std::string& group, int depth, Time now,
             std::multiset<std::string>& found) const {
    const bool is_composite = groups.at(group).type.has_value();
    for (const auto& member :
         of(group, is_composite ? MemberFilter::composite : MemberFilter::immediate, now)) {
      found.insert(fmt::format("{} {} {}", member, depth, depth == 0 ? "-" : group));
      if (!is_composite && groups.contains(member)) paths(member, depth + 1, now, found);
    }
  }

  bool reaches(const std::string& from, const std::string& to) const {
    if (from == to) return true;
    if (!groups.contains(from)) return false;
    const auto& entry = groups.at(from);
    if (entry.type) return reaches(entry.left, to) || reaches(entry.right, to);
    return std::ranges::any_of(entry.members,
                               [&](const auto& member) { return reaches(member.first, to); });
  }

  bool is_factor(const std::string& group) const {
    return std::ranges::any_of(groups, [&](const auto& g) {
      return g.second.type && (g.second.left == group || g.second.right == group);
    });
  }

  std::map<std::string, Entry> groups;
};

class RandomEdits : public GrouperTest, public ::testing::WithParamInterface<int> {
 protected:
  std::string any_group() {
    return std::next(model.groups.begin(), static_cast<int>(random() % model.groups.size()))->first;
  }
  std::string any_subject() {
    return random() % 40 == 0  ? "GrouperAll"
           : random() % 2 == 0 ? any_group()
                               : people[random() % people.size()];
  }

  /// The model says whether the edit is allowed, and the registry must agree.
  void expect(bool allowed, const std::function<void()>& edit,
              const std::function<void()>& on_model) {
    const auto outcome = refusal(edit);
    ASSERT_EQ(outcome == "no refusal", allowed) << outcome;
    if (allowed) on_model();
  }

  void new_group() { model.groups[make(fmt::format("N{}", ++made)).str().substr(2)]; }

  void set_term(const std::string& group, const std::string& member, const Term& term) {
    auto& entry = model.groups[group];
    expect(
        !entry.type && !model.reaches(member, group),
        [&] { change("W", set_membership, named(group), term); },
        [&] {
          entry.members[member] = {term.starts.value_or(Time::min()),
                                   term.ends.value_or(Time::max())};
        });
  }

  void compose_randomly(const std::string& group) {
    auto& entry = model.groups[group];
    const Model::Entry wanted{
        {}, static_cast<CompositeType>(random() % 3), any_group(), any_group()};
    const bool is_empty = std::ranges::all_of(
        entry.members, [&](const auto& member) { return member.second.second <= clock.now(); });
    expect(
        !entry.type && is_empty && wanted.left != wanted.right &&
            !model.reaches(wanted.left, group) && !model.reaches(wanted.right, group),
        [&] {
          change("W", add_composite, named(group), wanted.type, named(wanted.left),
                 named(wanted.right));
        },
        [&] { entry = wanted; });
  }

  void edit() {
    clock.advance(1min);
    const auto group = any_group();
    const auto member = any_subject();
    auto& entry = model.groups[group];
    const auto dice = random() % 20;
    if (dice < 8) return set_term(group, member, {subject(member)});
    if (dice < 10)
      return set_term(group, member,
                      {subject(member), clock.now() + 1min * (random() % 20),
                       clock.now() + 1min * (20 + random() % 20)});
    if (dice < 13) {
      const auto gone = entry.members.empty() ? member : entry.members.begin()->first;
      return expect(
          entry.members.contains(gone),
          [&] { change("W", delete_member, named(group), subject(gone)); },
          [&] { entry.members.erase(gone); });
    }
    if (dice < 17) return compose_randomly(group);
    if (dice < 18)
      return expect(
          entry.type.has_value(), [&] { change("W", delete_composite, named(group)); },
          [&] { entry = {}; });
    expect(
        !model.is_factor(group), [&] { change("W", delete_group, named(group)); },
        [&] {
          model.groups.erase(group);
          for (auto& [name, other] : model.groups) other.members.erase(group);
          new_group();
        });
  }

  static Names letters(const Page<MemberEntry>& page) {
    Names found;
    for (const auto& entry : page.entries) found.insert(letter(entry.name));
    return found;
  }

  void compare_group(const std::string& group) {
    using enum MemberFilter;
    const auto now = clock.now();
    for (const auto kind : {all, immediate, effective, composite}) {
      const auto expected = model.of(group, kind, now);
      ASSERT_EQ(members(group, kind), expected) << group << " " << name_of(kind);
      if (kind != immediate) {
        ASSERT_EQ(letters(ask("", list_members, named(group), kind, PageRequest{})), expected);
      }
      if (kind == composite) continue;
      for (const auto& who : {people[0], people[1], people[2], people[3], any_group()}) {
        ASSERT_EQ(is_in(who, group, kind),
                  expected.contains(who) || expected.contains("GrouperAll"))
            << who << " in " << group;
      }
    }
    std::multiset<std::string> expected_paths;
    model.paths(group, 0, now, expected_paths);
    ASSERT_EQ(paths(group), expected_paths) << group;
    const auto who = subject(any_subject());
    const bool answer = ask("", is_member_of, named(group), who, all);
    ASSERT_EQ(ask("", explain, named(group), who).at(0).member, answer);
    ASSERT_EQ(ask("", check_all, std::vector<Check>{{named(group), who}}).at(0).member, answer);
    ASSERT_EQ(
        ask("", satisfies, who, Expression{.queries = {{named(group), Wanted::not_member_of}}}),
        !answer);
    for (const auto& [time, then] : snapshots) {
      if (!then.groups.contains(group)) continue;
      ASSERT_EQ(letters(ask("W", list_past_members, named(group), time, PageRequest{})),
                then.of(group, all, time))
          << group;
    }
  }

  void compare() {
    for (const auto& [group, entry] : model.groups) ASSERT_NO_FATAL_FAILURE(compare_group(group));
    for (const auto& who : people) {
      for (const auto type :
           {MembershipType::any, MembershipType::immediate, MembershipType::effective}) {
        Names expected;
        for (const auto& [group, entry] : model.groups) {
          const auto found = model.of(
              group, parse_enum<MemberFilter>(type == MembershipType::any ? "All" : name_of(type)),
              clock.now());
          if (found.contains(who) || (type == MembershipType::any && found.contains("GrouperAll")))
            expected.insert(group);
        }
        ASSERT_EQ(groups(who, type), expected) << who;
      }
    }
  }

  std::mt19937 random{static_cast<unsigned>(GetParam())};
  const std::vector<std::string> people{"a", "b", "c", "d"};
  Model model;
  std::map<Time, Model> snapshots;
  int made = 0;
};

TEST_P(RandomEdits, EveryQueryAgreesWithPlainSetsAlsoAfterARestart) {
  // With many groups, one is made wide enough for a check to look up from the subject.
  const int count = GetParam() % 2 == 0 ? 8 : 24;
  for (int i = 0; i < count; ++i) new_group();
  for (int i = 2; i <= count && count > 8; ++i)
    set_term("N1", fmt::format("N{}", i), {subject(fmt::format("N{}", i))});
  for (int round = 0; round < 12; ++round) {
    for (int i = 0; i < 12; ++i) ASSERT_NO_FATAL_FAILURE(edit());
    ASSERT_NO_FATAL_FAILURE(compare());
    if (round % 3 != 2) continue;
    snapshots[clock.now()] = model;
    restart();
    ASSERT_NO_FATAL_FAILURE(compare());
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomEdits, ::testing::Range(1, 7));

// A node that only reads meets many commits at once, in which names are swapped and reused.
TEST_F(GrouperTest, AGraphThatLagsCatchesUpWithManyCommitsAtOnce) {
  make("A", {"a"});
  make("B", {"b"});
  compose("C", CompositeType::set_union, "A", "B");
  Registry lagging(*store, clock, settings);
  lagging.tidy();
  for (const auto& [from, to] :
       {std::pair("A", "Spare"), std::pair("B", "A"), std::pair("Spare", "B")}) {
    change("W", update_group, named(from), Update{.extension = to});
  }
  change("W", delete_group, named("C"));
  const auto inner = change("W", add_stem, stem, "inner", "Inner").name;
  change("W", delete_group, change("W", add_group, inner, "Brief", "Brief").name);
  change("W", delete_stem, inner);
  make("C", {"A"});
  EXPECT_TRUE(lagging.ask({}, is_member_of, named("C"), subject("b"), MemberFilter::all));
  EXPECT_FALSE(lagging.ask({}, is_member_of, named("C"), subject("a"), MemberFilter::all));
  EXPECT_FALSE(lagging.ask({}, get_group, named("A")).is_factor);
  EXPECT_THAT(lagging.ask({}, get_child_stems, stem), IsEmpty());
}

}  // namespace
}  // namespace gaards::test
