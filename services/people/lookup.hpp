#pragma once

#include "services/people/core.hpp"

namespace gaards::people {

/// Whether she is told people's names and addresses: she administers a service, a group or a
/// resource, or dorian.user_search lets her search.
bool may_see_details(const Core& core, const Caller& caller);

/// Any other grid user of this server gets identities and states, for up to 20 names at a time.
/// Nobody else gets anything.
std::vector<Match> find(const Core& core, const Caller& caller,
                        const std::vector<std::string>& names, bool wants_warnings);

/// Of each other service, it has what that would show the caller.
Overview overview(const Core& core, const Caller& caller, const std::string& name);

std::vector<Total> totals(const Core& core, const Caller& caller);

/// For the day that starts at this time. It needs `read` on the group.
std::vector<Access> access_report(const Core& core, const Caller& caller, const std::string& group,
                                  Time day);

/// What names a group, and so changes if that is removed. It needs `admin` on the group.
std::vector<Notice> group_uses(const Core& core, const Caller& caller, const std::string& group);

}  // namespace gaards::people
