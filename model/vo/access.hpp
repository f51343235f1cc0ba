#pragma once

#include "model/common/rules.hpp"

namespace gaards::vo {

/// Beyond this, the federation's administrators make and close a VO, and VO:admins runs it.
inline constexpr AccessRow<Callers> access_rules[] = {
    {"createOrganisation", Callers::identified, no_secret, Cost::costly},
    {"closeOrganisation", Callers::identified, no_secret, Cost::costly},
    {"getOrganisations", Callers::anyone, no_secret, Cost::costly},
    {"assignRole", Callers::identified, no_secret, Cost::costly},
    {"removeRole", Callers::identified, no_secret, Cost::costly},
    {"getRoles", Callers::identified, no_secret, Cost::costly},
    {"setGateway", Callers::identified, no_secret, Cost::costly},
    {"removeGateway", Callers::identified, no_secret, Cost::costly},
    {"getGateways", Callers::identified, no_secret},
    {"setUsePolicy", Callers::identified, no_secret, Cost::costly},
    {"setRequiresMfa", Callers::identified, no_secret, Cost::costly},
    {"getUsePolicy", Callers::identified, no_secret},
    {"signUsePolicy", Callers::identified, no_secret},
    {"getSignatures", Callers::identified, no_secret, Cost::costly},
    {"getAttributes", Callers::identified, has_secret, Cost::costly},
    {"requestCredential", Callers::identified, has_secret, Cost::costly},
    {"getGrants", Callers::identified, no_secret},
    {"withdrawGrant", Callers::identified, no_secret, Cost::costly},
};

}  // namespace gaards::vo
