#include "services/grouper/history.hpp"

#include <algorithm>

namespace gaards::grouper {
namespace {

class Past {
 public:
  Past(const store::Reader& reader, Time at) : reader_(reader), at_(at) {}

  Holdings members_of(const std::string& uuid) {
    Holdings members;
    std::set<std::string> visited;
    collect(uuid, visited, members);
    return members;
  }

 private:
  bool was_in_force(const MemberRecord& record, Time removed) const {
    return std::max(record.granted.at, record.starts.value_or(Time::min())) <= at_ &&
           at_ < std::min(removed, record.ends.value_or(Time::max()));
  }

  std::optional<CompositeRecord> composite_of(const std::string& uuid) const {
    auto composites = tables::past_composites.all(reader_, uuid);
    if (const auto group = tables::groups.find(reader_, uuid); group && group->composite)
      composites.push_back(*group->composite);
    const auto found = std::ranges::find_if(
        composites, [&](const auto& c) { return c.made.at <= at_ && at_ < c.removed; });
    return found == composites.end() ? std::nullopt : std::optional(*found);
  }

  const Holdings& combined(const std::string& uuid, const CompositeRecord& composite) {
    const auto [entry, is_new] = composites_.try_emplace(uuid);
    if (!is_new) return entry->second;
    const auto left = members_of(composite.left.str());
    const auto right = members_of(composite.right.str());
    for (const auto* side : {&left, &right}) {
      for (const auto& member : *side) {
        if (combine(composite.type, left.contains(member.first), right.contains(member.first)))
          entry->second.insert(member);
      }
    }
    return entry->second;
  }

  // A group's own members go in first, so that the nearest grant is the one reported.
  void collect(const std::string& uuid, std::set<std::string>& visited, Holdings& members) {
    if (!visited.insert(uuid).second) return;
    if (const auto composite = composite_of(uuid)) {
      const auto& result = combined(uuid, *composite);
      return members.insert(result.begin(), result.end());
    }
    std::vector<std::string> subgroups;
    const auto note = [&](const Subject& subject, const MemberRecord& record, Time removed) {
      if (!was_in_force(record, removed)) return;
      members.try_emplace(subject, Holding{uuid, record});
      if (is_group_subject(subject.str())) subgroups.push_back(subject.str());
    };
    each_membership(reader_, uuid, note);
    for (const auto& subgroup : subgroups) collect(subgroup, visited, members);
  }

  const store::Reader& reader_;
  Time at_;
  std::map<std::string, Holdings> composites_;
};

}  // namespace

void each_membership(const store::Reader& reader, const std::string& group_uuid,
                     FunctionRef<void(const Subject&, const MemberRecord&, Time removed)> visit) {
  tables::members.each(
      reader,
      [&](std::string_view key, const MemberRecord& record) {
        visit(Subject(std::string(tables::members.part(key, 1))), record, Time::max());
      },
      group_uuid);
  tables::past_members.each(
      reader,
      [&](auto /*key*/, const PastMemberRecord& past) {
        visit(past.subject, past.membership, past.removed);
      },
      group_uuid);
}

std::string name_of_subject(View& view, const std::string& subject, bool is_member) {
  if (!is_group_subject(subject)) return subject;
  if (const auto* group = view.graph.group(view.graph.find(subject)))
    return is_member ? group->name() : view.label(*group);
  // A deleted group has no privileges left by which to judge who may know of it.
  return is_member || view.is_wheel(view.caller) ? tables::past_names.get(view.reader, subject)
                                                 : "(a deleted group)";
}

Holdings members_at(const store::Reader& reader, const std::string& group_uuid, Time at) {
  return Past(reader, at).members_of(group_uuid);
}

MemberEntry describe_holding(View& view, const GroupNode& group, const Subject& subject,
                             const Holding& holding) {
  const auto& record = holding.membership;
  const bool is_direct = holding.group_uuid == view.uuid(group);
  return {
      {subject, record.starts, record.ends},
      name_of_subject(view, subject.str(), true),
      is_direct ? std::nullopt : std::optional(name_of_subject(view, holding.group_uuid, false)),
      record.granted.by,
      record.granted.at};
}

}  // namespace gaards::grouper
