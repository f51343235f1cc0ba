#pragma once

#include <map>

#include "services/grouper/view.hpp"

namespace gaards::grouper {

/// A time during which a subject was a member, by one path.
struct Spell {
  Time from;
  Time until;
  std::string reason;
};

/// Who was in a group at any time from one instant to before another, with spells that do not
/// overlap. Member groups are followed, and not listed. It needs `read`, and names no group that
/// the caller may not view.
std::map<Subject, std::vector<Spell>> spells_of_members(View& view, const GroupName& name,
                                                        Time from, Time until);

}  // namespace gaards::grouper
