#pragma once

#include "model/common/rules.hpp"

namespace gaards::cds {

/// Beyond this, a delegation's owner and policy decide.
inline constexpr AccessRow<Callers> access_rules[] = {
    {"initiateDelegation", Callers::identified, no_secret, Cost::costly},
    {"approveDelegation", Callers::identified, no_secret, Cost::costly},
    {"findDelegatedCredentials", Callers::identified, no_secret, Cost::costly},
    {"findCredentialsDelegatedToClient", Callers::identified, no_secret, Cost::costly},
    {"updateDelegatedCredentialStatus", Callers::identified, no_secret},
    {"deleteDelegatedCredential", Callers::identified, no_secret},
    {"searchDelegatedCredentialAuditLog", Callers::identified, no_secret, Cost::costly},
    {"addAdmin", Callers::identified, no_secret},
    {"removeAdmin", Callers::identified, no_secret},
    {"getAdmins", Callers::identified, no_secret},
};

inline constexpr AccessRow<Callers> resource_rules[] = {
    {"getDelegatedCredential", Callers::identified, no_secret, Cost::costly},
    {"Destroy", Callers::identified, no_secret},
};

}  // namespace gaards::cds
