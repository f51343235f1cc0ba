#pragma once

#include <set>

#include "services/grouper/attributes.hpp"
#include "services/grouper/checks.hpp"
#include "services/grouper/explanation.hpp"
#include "services/grouper/groups.hpp"
#include "services/grouper/import.hpp"
#include "services/grouper/listings.hpp"
#include "services/grouper/members.hpp"
#include "services/grouper/pages.hpp"
#include "services/grouper/privileges.hpp"
#include "services/grouper/registry.hpp"
#include "services/grouper/requests.hpp"
#include "services/grouper/stems.hpp"
#include "tests/unit/support/support.hpp"

namespace gaards::test {

using namespace grouper;
using OnStems = Privileges<StemName>;
using OnGroups = Privileges<GroupName>;
using Names = std::set<std::string>;

/// A registry with the stem "t". W is in the wheel group. Other people and the groups go by
/// letters: small ones for people, capitals for groups.
class GrouperTest : public ::testing::Test {
 protected:
  GrouperTest() {
    restart();
    registry->set_up(GridIdentity("/CN=W"));
    change("W", add_stem, root, "t", "T");
  }

  void restart() {
    registry.reset();
    store.reset();
    store = open_store(scratch);
    registry = std::make_unique<Registry>(*store, clock, settings);
  }

  static Caller caller(const std::string& who) {
    return {GridIdentity(who.empty() ? "" : "/CN=" + who), ""};
  }
  static GroupName named(const std::string& group) { return GroupName("t:" + group); }

  auto ask(const std::string& who, const auto& query, const auto&... arguments) {
    return registry->ask(caller(who), query, arguments...);
  }
  auto change(const std::string& who, const auto& operation, const auto&... arguments)
      -> decltype(operation(std::declval<Edit&>(), arguments...)) {
    return registry->change(caller(who), operation, arguments...);
  }

  Subject subject(const std::string& name) {
    if (name == everyone) return Subject(name);
    return Subject(name == "W" || std::islower(name[0]) != 0
                       ? "/CN=" + name
                       : ask("W", get_group, named(name)).uuid);
  }

  static std::string letter(const std::string& name) {
    return name.substr(name.find_last_of("=:") + 1);
  }

  GroupName make(const std::string& group, const std::vector<std::string>& members = {}) {
    change("W", add_group, stem, group, group);
    for (const auto& member : members) change("W", add_member, named(group), subject(member));
    return named(group);
  }

  GroupName compose(const std::string& group, CompositeType type, const std::string& left,
                    const std::string& right) {
    return change("W", add_composite, make(group), type, named(left), named(right)).name;
  }

  void grant(const std::string& group, const std::string& to, Privilege privilege) {
    change("W", OnGroups::grant, named(group), subject(to), privilege);
  }

  void withdraw_from_everyone(const std::string& group, const std::vector<Privilege>& privileges = {
                                                            Privilege::read, Privilege::view}) {
    for (const auto privilege : privileges)
      change("W", OnGroups::revoke, named(group), subject("GrouperAll"), privilege);
  }

  Names members(const std::string& group, MemberFilter kind = MemberFilter::all,
                const std::string& who = "") {
    Names found;
    for (const auto& member : ask(who, get_members, named(group), kind))
      EXPECT_TRUE(found.insert(letter(member.name)).second);
    return found;
  }

  /// Each as "member depth via".
  std::multiset<std::string> paths(const std::string& group) {
    std::multiset<std::string> found;
    for (const auto& path : ask("", get_memberships, named(group), MemberFilter::all)) {
      found.insert(fmt::format("{} {} {}", letter(path.member.name), path.depth,
                               path.via ? path.via->extension : "-"));
    }
    return found;
  }

  Names groups(const std::string& of, std::optional<MembershipType> type,
               const std::string& who = "W") {
    Names found;
    for (const auto& group : ask(who, get_members_groups, subject(of), type))
      EXPECT_TRUE(found.insert(group.extension).second);
    return found;
  }

  bool is_in(const std::string& member, const std::string& group,
             MemberFilter kind = MemberFilter::all) {
    return ask("", is_member_of, named(group), subject(member), kind);
  }

  const StemName root;
  const StemName stem{"t"};
  Scratch scratch;
  ManualClock clock;
  Settings settings;
  std::unique_ptr<store::Store> store;
  std::unique_ptr<Registry> registry;
};

}  // namespace gaards::test
