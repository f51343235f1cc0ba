#include "services/grouper/listings.hpp"

#include <algorithm>

namespace gaards::grouper {
namespace {

class PathLister {
 public:
  PathLister(View& view, const GroupNode& top, MemberFilter kind)
      : view_(view), top_(top), kind_(kind), sets_(view.graph, view.now) {
    walk(top, 0);
  }

  std::vector<Membership> describe() {
    const auto group = view_.describe(top_);
    std::vector<Membership> memberships;
    memberships.reserve(paths_.size());
    for (const auto& [member, holder, depth] : paths_) {
      memberships.push_back({view_.describe(view_.party(member)), group,
                             depth == 0 ? std::nullopt : std::optional(view_.describe(*holder)),
                             depth});
    }
    return memberships;
  }

 private:
  struct Path {
    NodeId member;
    const GroupNode* holder;
    int depth;
  };

  // Each step down adds a path, so the limit on those bounds the walk too.
  void walk(const GroupNode& holder, int depth) {
    const auto own_kind = holder.composite ? MemberFilter::composite : MemberFilter::immediate;
    const bool listed =
        kind_ == MemberFilter::all || kind_ == (depth == 0 ? own_kind : MemberFilter::effective);
    const bool descends =
        !holder.composite && (kind_ == MemberFilter::all || kind_ == MemberFilter::effective);
    for (const auto id : sets_.of(holder, own_kind)) {
      if (listed) paths_.push_back({id, &holder, depth});
      view_.limit_paths(paths_.size());
      if (const auto* inner = view_.graph.group(id);
          inner != nullptr && descends && depth <= deepest_nesting)
        walk(*inner, depth + 1);
    }
  }

  View& view_;
  const GroupNode& top_;
  MemberFilter kind_;
  MemberSets sets_;
  std::vector<Path> paths_;
};

Party grid_party(const View& view, const Subject& subject) {
  auto party = view.party(subject);
  if (party.type() != MemberType::grid)
    throw Fault(runtime_fault, "{} is not a grid identity.", quote(subject.str()));
  return party;
}

}  // namespace

std::vector<Member> get_members(View& view, const GroupName& name,
                                std::optional<MemberFilter> filter) {
  const auto& group = view.group(name);
  const auto kind = required(filter, "member filter");
  if (!view.may(group, Privilege::read)) return {};
  const auto ids = MemberSets(view.graph, view.now).of(group, kind);
  view.limit_listing(ids.size());
  std::vector<Member> members;
  members.reserve(ids.size());
  for (const auto id : ids) members.push_back(view.describe(view.party(id)));
  return members;
}

std::vector<Membership> get_memberships(View& view, const GroupName& name,
                                        std::optional<MemberFilter> filter) {
  const auto& group = view.group(name);
  const auto kind = required(filter, "member filter");
  return view.may(group, Privilege::read) ? PathLister(view, group, kind).describe()
                                          : std::vector<Membership>();
}

Member get_member(View& view, const Subject& subject) {
  if (subject != view.caller.subject) view.require_wheel();
  return view.describe(grid_party(view, subject));
}

std::vector<const GroupNode*> groups_of(View& view, const Subject& subject, MembershipType type) {
  auto party = grid_party(view, subject);
  const auto belongs = [&](const GroupNode& group) {
    if (type == MembershipType::any) return view.is_member(party, group);
    return party.belonging.is(group, type == MembershipType::immediate ? MemberFilter::immediate
                                                                       : MemberFilter::effective);
  };
  const auto is_shown = [&](const GroupNode& group) {
    if (subject == view.caller.subject)
      return type == MembershipType::any || view.may(group, Privilege::read);
    const auto holds = [&](Privilege privilege) {
      return view.holds(view.caller, group, privilege);
    };
    return (holds(Privilege::read) && (holds(Privilege::view) || holds(Privilege::update))) ||
           holds(Privilege::admin);
  };
  auto candidates = party.belonging.candidates();
  const auto& of_everyone = view.all.belonging.candidates();
  candidates.insert(of_everyone.begin(), of_everyone.end());
  std::vector<const GroupNode*> groups;
  for (const auto id : candidates) {
    if (const auto& group = *view.graph.group(id); belongs(group) && is_shown(group))
      groups.push_back(&group);
  }
  return groups;
}

std::vector<Group> get_members_groups(View& view, const Subject& subject,
                                      std::optional<MembershipType> type) {
  const auto found = groups_of(view, subject, type.value_or(MembershipType::any));
  view.limit_listing(found.size());
  std::vector<Group> groups;
  groups.reserve(found.size());
  for (const auto* group : found) groups.push_back(view.describe(*group));
  std::ranges::sort(groups, {}, &Group::name);
  return groups;
}

}  // namespace gaards::grouper
