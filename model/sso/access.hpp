#pragma once

#include "model/common/rules.hpp"

namespace gaards::sso {

/// Those that need a credential are for Dorian's administrators, or for proxy holders.
inline constexpr AccessRow<Callers> access_rules[] = {
    {"login", Callers::anyone, has_secret, Cost::costly},
    {"resumeSession", Callers::anyone, has_secret, Cost::instant},
    {"resumeSessionWithProxy", Callers::identified, has_secret, Cost::costly},
    {"logout", Callers::anyone, has_secret, Cost::costly},
    {"logMessage", Callers::anyone, has_secret},
    {"requestPasswordReset", Callers::anyone, no_secret},
    {"resetPassword", Callers::anyone, has_secret, Cost::costly},
    {"userAdd", Callers::identified, has_secret, Cost::costly},
    {"userMod", Callers::identified, has_secret, Cost::costly},
    {"userDel", Callers::identified, no_secret, Cost::costly},
    {"groupAdd", Callers::identified, no_secret, Cost::costly},
    {"groupMod", Callers::identified, no_secret, Cost::costly},
    {"groupDel", Callers::identified, no_secret, Cost::costly},
    {"getStatus", Callers::identified, no_secret, Cost::costly},
    {"listUsers", Callers::identified, no_secret, Cost::costly},
    {"setInstitution", Callers::identified, no_secret},
    {"getInstitutions", Callers::anyone, no_secret, Cost::costly},
};

}  // namespace gaards::sso
