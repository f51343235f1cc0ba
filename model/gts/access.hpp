#pragma once

#include "model/common/rules.hpp"

namespace gaards::gts {

enum class Access {
  anyone,
  admin,    ///< Holds TrustServiceAdmin.
  manager,  ///< An admin, or holds TrustAuthorityManager for the CA concerned.
};

constexpr bool admits_anonymous(Access access) { return access == Access::anyone; }

inline constexpr AccessRow<Access> access_rules[] = {
    {"validate", Access::anyone, no_secret, Cost::instant},
    {"findTrustedAuthorities", Access::anyone, no_secret, Cost::costly},
    {"getAuthorityPolicies", Access::anyone, no_secret},
    {"getTrustLevels", Access::anyone, no_secret},
    {"getAuthorities", Access::anyone, no_secret},

    {"updateCRL", Access::manager, no_secret, Cost::costly},

    {"addTrustedAuthority", Access::admin, no_secret, Cost::costly},
    {"updateTrustedAuthority", Access::admin, no_secret, Cost::costly},
    {"removeTrustedAuthority", Access::admin, no_secret},
    {"importAuthority", Access::admin, no_secret, Cost::costly},
    {"setAuthorityPolicy", Access::admin, no_secret},
    {"addTrustLevel", Access::admin, no_secret},
    {"updateTrustLevel", Access::admin, no_secret},
    {"removeTrustLevel", Access::admin, no_secret},
    {"addPermission", Access::admin, no_secret},
    {"revokePermission", Access::admin, no_secret},
    {"findPermissions", Access::admin, no_secret},
    {"addAuthority", Access::admin, no_secret},
    {"updateAuthority", Access::admin, no_secret},
    {"updateAuthorityPriorities", Access::admin, no_secret},
    {"removeAuthority", Access::admin, no_secret},
    {"checkAcceptance", Access::admin, no_secret},
    {"synchronise", Access::admin, no_secret, Cost::costly},
    {"refreshCrls", Access::admin, no_secret, Cost::costly},
    {"findWarnings", Access::admin, no_secret},
    {"searchAudit", Access::admin, no_secret, Cost::costly},
};

using AccessRule = Rule<Access>;

consteval AccessRule rule(std::string_view operation) { return find_rule(access_rules, operation); }

}  // namespace gaards::gts
