#pragma once

#include "model/common/rules.hpp"

namespace gaards::grouper {

/// Beyond this, the privileges on each stem and group decide.
enum class Access { anyone, identified };

constexpr bool admits_anonymous(Access access) { return access == Access::anyone; }

inline constexpr AccessRow<Access> access_rules[] = {
    {"isMemberOf", Access::anyone, no_secret, Cost::instant},
    {"isMember", Access::anyone, no_secret, Cost::instant},
    {"checkMemberships", Access::anyone, no_secret},
    {"explainMembership", Access::anyone, no_secret},

    {"getStem", Access::anyone, no_secret},
    {"getParentStem", Access::anyone, no_secret},
    {"getChildStems", Access::anyone, no_secret, Cost::costly},
    {"getChildGroups", Access::anyone, no_secret, Cost::costly},
    {"addChildStem", Access::anyone, no_secret},
    {"updateStem", Access::anyone, no_secret},
    {"deleteStem", Access::anyone, no_secret},

    {"getGroup", Access::anyone, no_secret},
    {"addChildGroup", Access::anyone, no_secret},
    {"updateGroup", Access::anyone, no_secret},
    {"deleteGroup", Access::anyone, no_secret},
    {"addCompositeMember", Access::anyone, no_secret},
    {"deleteCompositeMember", Access::anyone, no_secret},

    {"addMember", Access::anyone, no_secret},
    {"deleteMember", Access::anyone, no_secret},
    {"getMember", Access::anyone, no_secret},
    {"getMembers", Access::anyone, no_secret, Cost::costly},
    {"getMemberships", Access::anyone, no_secret, Cost::costly},
    {"getMembersGroups", Access::anyone, no_secret, Cost::costly},
    {"listMembers", Access::anyone, no_secret, Cost::costly},
    {"listInactiveMembers", Access::anyone, no_secret, Cost::costly},
    {"listPastMembers", Access::anyone, no_secret, Cost::costly},
    {"listGroups", Access::anyone, no_secret, Cost::costly},
    {"listMembersGroups", Access::anyone, no_secret, Cost::costly},

    {"grantStemPrivilege", Access::anyone, no_secret},
    {"revokeStemPrivilege", Access::anyone, no_secret},
    {"hasStemPrivilege", Access::anyone, no_secret},
    {"getStemPrivileges", Access::anyone, no_secret},
    {"getSubjectsWithStemPrivilege", Access::anyone, no_secret, Cost::costly},
    {"grantGroupPrivilege", Access::anyone, no_secret},
    {"revokeGroupPrivilege", Access::anyone, no_secret},
    {"hasGroupPrivilege", Access::anyone, no_secret},
    {"getGroupPrivileges", Access::anyone, no_secret},
    {"getSubjectsWithGroupPrivilege", Access::anyone, no_secret, Cost::costly},

    {"getGroupTypes", Access::anyone, no_secret},
    {"getGroupAttributes", Access::anyone, no_secret},

    {"enableMembershipRequests", Access::identified, no_secret},
    {"disableMembershipRequests", Access::identified, no_secret},
    {"isMembershipRequestEnabled", Access::identified, no_secret},
    {"addMembershipRequest", Access::identified, no_secret},
    {"getMembershipRequests", Access::identified, no_secret},
    {"updateMembershipRequest", Access::identified, no_secret},
    {"setMembership", Access::identified, no_secret},
    {"importMembers", Access::identified, no_secret, Cost::costly},
    {"previewImport", Access::identified, no_secret, Cost::costly},
    {"defineGroupType", Access::identified, no_secret, Cost::costly},
    {"removeGroupType", Access::identified, no_secret, Cost::costly},
    {"updateGroupAttributes", Access::identified, no_secret},
    {"searchAudit", Access::identified, no_secret, Cost::costly},
};

}  // namespace gaards::grouper
