#pragma once

#include "model/common/rules.hpp"

namespace gaards::audit {

/// Beyond this, the setting audit.readers decides.
inline constexpr AccessRow<Callers> access_rules[] = {
    {"searchTrail", Callers::identified, no_secret, Cost::costly},
    {"verifyTrail", Callers::identified, no_secret, Cost::costly},
};

}  // namespace gaards::audit
