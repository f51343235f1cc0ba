#pragma once

#include "model/common/records.hpp"
#include "services/grouper/view.hpp"

// Listings a page at a time. A page goes on from the last name of the one before, so changes made
// in between neither repeat nor hide an entry that was there throughout.
namespace gaards::grouper {

/// Needs `read`. The immediate members include those whose term has not begun or has ended.
Page<MemberEntry> list_members(View& view, const GroupName& name, MemberFilter kind,
                               const PageRequest& request);

/// The same, of those whose name is wanted.
Page<MemberEntry> search_members(View& view, const GroupName& name, MemberFilter kind,
                                 FunctionRef<bool(std::string_view)> is_wanted,
                                 const PageRequest& request);

/// The stems, and the groups that the caller may view, whose full name is wanted. Each comes with
/// whether it is a group.
Page<std::pair<std::string, bool>> search_names(View& view,
                                                FunctionRef<bool(std::string_view)> is_wanted,
                                                const PageRequest& request);

/// Needs `read`. Those of all its members, and of those whose term does not run, who cannot act.
std::vector<InactiveIdentity> list_inactive_members(View& view, const GroupName& name);
/// Needs `read` now.
Page<MemberEntry> list_past_members(View& view, const GroupName& name, std::optional<Time> at,
                                    const PageRequest& request);

Page<Group> list_groups(View& view, const StemName& name, const PageRequest& request);
Page<Group> list_groups_of(View& view, const Subject& subject, const PageRequest& request);

}  // namespace gaards::grouper
