#pragma once

#include "services/grouper/view.hpp"

// caGrid's listings. Without `read` on the group they are empty, which its clients expect.
namespace gaards::grouper {

std::vector<Member> get_members(View& view, const GroupName& name,
                                std::optional<MemberFilter> filter);

/// One entry for each path, of which a deep diamond has too many: that is a fault.
std::vector<Membership> get_memberships(View& view, const GroupName& name,
                                        std::optional<MemberFilter> filter);

Member get_member(View& view, const Subject& subject);
std::vector<Group> get_members_groups(View& view, const Subject& subject,
                                      std::optional<MembershipType> type);

/// The groups that get_members_groups describes, in no order.
std::vector<const GroupNode*> groups_of(View& view, const Subject& subject, MembershipType type);

}  // namespace gaards::grouper
