#pragma once

#include "services/base/rules.hpp"

namespace gaards::grouper {

/// Beyond this, the privileges on each stem and group decide.
enum class Access { anyone, identified };

constexpr bool admits_anonymous(Access access) { return access == Access::anyone; }

inline constexpr Rule<Access> access_rules[] = {
    {"isMemberOf", Access::anyone, Cost::instant},
    {"isMember", Access::anyone, Cost::instant},
    {"checkMemberships", Access::anyone},
    {"explainMembership", Access::anyone},

    {"getStem", Access::anyone},
    {"getParentStem", Access::anyone},
    {"getChildStems", Access::anyone, Cost::costly},
    {"getChildGroups", Access::anyone, Cost::costly},
    {"addChildStem", Access::anyone},
    {"updateStem", Access::anyone},
    {"deleteStem", Access::anyone},

    {"getGroup", Access::anyone},
    {"addChildGroup", Access::anyone},
    {"updateGroup", Access::anyone},
    {"deleteGroup", Access::anyone},
    {"addCompositeMember", Access::anyone},
    {"deleteCompositeMember", Access::anyone},

    {"addMember", Access::anyone},
    {"deleteMember", Access::anyone},
    {"getMember", Access::anyone},
    {"getMembers", Access::anyone, Cost::costly},
    {"getMemberships", Access::anyone, Cost::costly},
    {"getMembersGroups", Access::anyone, Cost::costly},
    {"listMembers", Access::anyone, Cost::costly},
    {"listInactiveMembers", Access::anyone, Cost::costly},
    {"listPastMembers", Access::anyone, Cost::costly},
    {"listGroups", Access::anyone, Cost::costly},
    {"listMembersGroups", Access::anyone, Cost::costly},

    {"grantStemPrivilege", Access::anyone},
    {"revokeStemPrivilege", Access::anyone},
    {"hasStemPrivilege", Access::anyone},
    {"getStemPrivileges", Access::anyone},
    {"getSubjectsWithStemPrivilege", Access::anyone, Cost::costly},
    {"grantGroupPrivilege", Access::anyone},
    {"revokeGroupPrivilege", Access::anyone},
    {"hasGroupPrivilege", Access::anyone},
    {"getGroupPrivileges", Access::anyone},
    {"getSubjectsWithGroupPrivilege", Access::anyone, Cost::costly},

    {"getGroupTypes", Access::anyone},
    {"getGroupAttributes", Access::anyone},

    {"enableMembershipRequests", Access::identified},
    {"disableMembershipRequests", Access::identified},
    {"isMembershipRequestEnabled", Access::identified},
    {"addMembershipRequest", Access::identified},
    {"getMembershipRequests", Access::identified},
    {"updateMembershipRequest", Access::identified},
    {"setMembership", Access::identified},
    {"importMembers", Access::identified, Cost::costly},
    {"defineGroupType", Access::identified, Cost::costly},
    {"removeGroupType", Access::identified, Cost::costly},
    {"updateGroupAttributes", Access::identified},
    {"searchAudit", Access::identified, Cost::costly},
};

}  // namespace gaards::grouper
