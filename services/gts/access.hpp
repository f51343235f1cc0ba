#pragma once

#include "services/base/rules.hpp"

namespace gaards::gts {

enum class Access {
  anyone,
  admin,    ///< Holds TrustServiceAdmin.
  manager,  ///< An admin, or holds TrustAuthorityManager for the CA concerned.
};

constexpr bool admits_anonymous(Access access) { return access == Access::anyone; }

inline constexpr Rule<Access> access_rules[] = {
    {"validate", Access::anyone, Cost::instant},
    {"findTrustedAuthorities", Access::anyone, Cost::costly},
    {"getAuthorityPolicies", Access::anyone},
    {"getTrustLevels", Access::anyone},
    {"getAuthorities", Access::anyone},

    {"updateCRL", Access::manager, Cost::costly},

    {"addTrustedAuthority", Access::admin, Cost::costly},
    {"updateTrustedAuthority", Access::admin, Cost::costly},
    {"removeTrustedAuthority", Access::admin},
    {"importAuthority", Access::admin, Cost::costly},
    {"setAuthorityPolicy", Access::admin},
    {"addTrustLevel", Access::admin},
    {"updateTrustLevel", Access::admin},
    {"removeTrustLevel", Access::admin},
    {"addPermission", Access::admin},
    {"revokePermission", Access::admin},
    {"findPermissions", Access::admin},
    {"addAuthority", Access::admin},
    {"updateAuthority", Access::admin},
    {"updateAuthorityPriorities", Access::admin},
    {"removeAuthority", Access::admin},
    {"synchronise", Access::admin, Cost::costly},
    {"refreshCrls", Access::admin, Cost::costly},
    {"findWarnings", Access::admin},
    {"searchAudit", Access::admin, Cost::costly},
};

using AccessRule = Rule<Access>;

consteval AccessRule rule(std::string_view operation) { return find_rule(access_rules, operation); }

}  // namespace gaards::gts
