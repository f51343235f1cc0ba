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

MemberEntry describe_holding(View& view, const GroupNode& group, const Subject& subject,
                             const Holding& holding);

}  // namespace gaards::grouper
