#pragma once

#include <map>

#include "services/grouper/view.hpp"

namespace gaards::grouper {

/// The immediate membership by which a subject is or was in some group.
struct Holding {
  std::string group_uuid;
  MemberRecord membership;
};

using Holdings = std::map<Subject, Holding>;

/// Who was in a group at a time, by the memberships and composites that were in force then, also
/// those of groups that have since been deleted. It is read from the store, not the graph.
Holdings members_at(const store::Reader& reader, const std::string& group_uuid, Time at);

/// Calls `visit` for each immediate membership that a group has or had, with when it was removed.
void each_membership(const store::Reader& reader, const std::string& group_uuid,
                     FunctionRef<void(const Subject&, const MemberRecord&, Time removed)> visit);

/// A group's name, also a deleted one's. Unless it is a member, it is hidden from a caller who may
/// not view it. Any other subject is its own name.
std::string name_of_subject(View& view, const std::string& subject, bool is_member);

MemberEntry describe_holding(View& view, const GroupNode& group, const Subject& subject,
                             const Holding& holding);

}  // namespace gaards::grouper
