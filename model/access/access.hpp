#pragma once

#include "model/common/rules.hpp"

namespace gaards::access {

/// Beyond this, the rights on each resource decide.
inline constexpr AccessRow<Callers> access_rules[] = {
    {"accessAllowed", Callers::anyone, has_secret, Cost::instant},
    {"multipleAccessAllowed", Callers::anyone, has_secret},
    {"defineResourceType", Callers::identified, no_secret, Cost::costly},
    {"removeResourceType", Callers::identified, no_secret, Cost::costly},
    {"getResourceTypes", Callers::identified, no_secret, Cost::costly},
    {"setPolicy", Callers::identified, no_secret},
    {"removePolicy", Callers::identified, no_secret},
    {"setRight", Callers::identified, no_secret},
    {"removeRight", Callers::identified, no_secret},
    {"setOwner", Callers::identified, no_secret},
    {"findRules", Callers::identified, no_secret, Cost::costly},
};

}  // namespace gaards::access
