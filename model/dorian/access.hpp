#pragma once

#include "model/common/rules.hpp"

namespace gaards::dorian {

enum class Role {
  anyone,
  identified,        ///< Has a credential, from any trusted CA.
  grid_user,         ///< Has an active grid account, of an active identity provider.
  local_user,        ///< A grid user whose account at Dorian's own provider is active too.
  idp_admin,         ///< A local user with the Administrator role.
  federation_admin,  ///< A grid user among the administrators.
  either_admin,      ///< Has one of those two roles.
  user_searcher,     ///< Whoever the user_search setting says.
  host_searcher,     ///< Whoever the host_search setting says.
};

constexpr bool admits_anonymous(Role role) {
  return role == Role::anyone || role == Role::user_searcher || role == Role::host_searcher;
}

inline constexpr AccessRow<Role> access_rules[] = {
    {"getCACertificate", Role::anyone, no_secret},
    {"authenticate", Role::anyone, has_secret, Cost::costly},
    {"authenticateUser", Role::anyone, has_secret, Cost::costly},
    {"authenticateWithKey", Role::anyone, has_secret, Cost::costly},
    {"registerLocalUser", Role::anyone, has_secret, Cost::costly},
    {"registerWithIdP", Role::anyone, has_secret, Cost::costly},
    {"doesLocalUserExist", Role::anyone, no_secret},
    {"changeLocalUserPassword", Role::anyone, has_secret, Cost::costly},
    {"changeIdPUserPassword", Role::anyone, has_secret, Cost::costly},
    {"requestUserCertificate", Role::anyone, has_secret, Cost::costly},
    {"requestBoundCertificate", Role::anyone, has_secret, Cost::costly},
    {"createProxy", Role::anyone, has_secret, Cost::costly},

    {"getAccountProfile", Role::local_user, no_secret},
    {"updateAccountProfile", Role::local_user, no_secret},
    {"getOwnAccount", Role::local_user, no_secret},
    {"findInactiveIdentities", Role::identified, no_secret, Cost::costly},
    {"getServicesWithoutAdministrator", Role::either_admin, no_secret},
    {"findAccounts", Role::idp_admin, no_secret, Cost::costly},
    {"revokeLocalUserCredentials", Role::idp_admin, no_secret},

    {"findLocalUsers", Role::idp_admin, has_secret, Cost::costly},
    {"updateLocalUser", Role::idp_admin, has_secret, Cost::costly},
    {"unlockUser", Role::idp_admin, no_secret},
    {"removeLocalUser", Role::idp_admin, no_secret},
    {"performIdentityProviderAudit", Role::idp_admin, no_secret, Cost::costly},

    {"requestHostCertificate", Role::grid_user, no_secret},
    {"getOwnedHostCertificates", Role::grid_user, no_secret},
    {"renewHostCertificate", Role::grid_user,
     no_secret},  // An administrator, or by setting the owner.

    {"getTrustedIdPs", Role::federation_admin, no_secret},
    {"addTrustedIdP", Role::federation_admin, no_secret},
    {"updateTrustedIdP", Role::federation_admin, no_secret},
    {"removeTrustedIdP", Role::federation_admin, no_secret},
    {"getPublish", Role::federation_admin, no_secret},
    {"setPublish", Role::federation_admin, no_secret},
    {"getGridUserPolicies", Role::federation_admin, no_secret},
    {"findGridUsers", Role::federation_admin, no_secret, Cost::costly},
    {"updateGridUser", Role::federation_admin, no_secret},
    {"removeGridUser", Role::federation_admin, no_secret},
    {"renewGridUser", Role::federation_admin, no_secret, Cost::costly},
    {"getExpiredUsers", Role::federation_admin, no_secret, Cost::costly},
    {"getAdmins", Role::federation_admin, no_secret},
    {"addAdmin", Role::federation_admin, no_secret},
    {"removeAdmin", Role::federation_admin, no_secret},
    {"findUserCertificates", Role::federation_admin, no_secret, Cost::costly},
    {"updateUserCertificate", Role::federation_admin, no_secret},
    {"removeUserCertificate", Role::federation_admin, no_secret},
    {"revokeCertificate", Role::federation_admin, no_secret},
    {"revokeGridUserCredentials", Role::federation_admin, no_secret},
    {"approveHostCertificate", Role::federation_admin, no_secret},
    {"updateHostCertificateRecord", Role::federation_admin, no_secret},
    {"findHostCertificates", Role::federation_admin, no_secret, Cost::costly},
    {"findExpiring", Role::federation_admin, no_secret, Cost::costly},
    {"performFederationAudit", Role::federation_admin, no_secret, Cost::costly},

    {"userSearch", Role::user_searcher, no_secret, Cost::costly},
    {"hostSearch", Role::host_searcher, no_secret, Cost::costly},
};

using AccessRule = Rule<Role>;

consteval AccessRule rule(std::string_view operation) { return find_rule(access_rules, operation); }

}  // namespace gaards::dorian
