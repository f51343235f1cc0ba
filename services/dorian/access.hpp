#pragma once

#include "services/base/rules.hpp"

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

inline constexpr Rule<Role> access_rules[] = {
    {"getCACertificate", Role::anyone},
    {"authenticate", Role::anyone, Cost::costly},
    {"authenticateUser", Role::anyone, Cost::costly},
    {"authenticateWithKey", Role::anyone, Cost::costly},
    {"registerLocalUser", Role::anyone, Cost::costly},
    {"registerWithIdP", Role::anyone, Cost::costly},
    {"doesLocalUserExist", Role::anyone},
    {"changeLocalUserPassword", Role::anyone, Cost::costly},
    {"changeIdPUserPassword", Role::anyone, Cost::costly},
    {"requestUserCertificate", Role::anyone, Cost::costly},
    {"requestBoundCertificate", Role::anyone, Cost::costly},
    {"createProxy", Role::anyone, Cost::costly},

    {"getAccountProfile", Role::local_user},
    {"updateAccountProfile", Role::local_user},
    {"getOwnAccount", Role::local_user},
    {"findInactiveIdentities", Role::identified, Cost::costly},
    {"getServicesWithoutAdministrator", Role::either_admin},
    {"findAccounts", Role::idp_admin, Cost::costly},
    {"revokeLocalUserCredentials", Role::idp_admin},

    {"findLocalUsers", Role::idp_admin, Cost::costly},
    {"updateLocalUser", Role::idp_admin, Cost::costly},
    {"unlockUser", Role::idp_admin},
    {"removeLocalUser", Role::idp_admin},
    {"performIdentityProviderAudit", Role::idp_admin, Cost::costly},

    {"requestHostCertificate", Role::grid_user},
    {"getOwnedHostCertificates", Role::grid_user},
    {"renewHostCertificate", Role::grid_user},  // An administrator, or by setting the owner.

    {"getTrustedIdPs", Role::federation_admin},
    {"addTrustedIdP", Role::federation_admin},
    {"updateTrustedIdP", Role::federation_admin},
    {"removeTrustedIdP", Role::federation_admin},
    {"getPublish", Role::federation_admin},
    {"setPublish", Role::federation_admin},
    {"getGridUserPolicies", Role::federation_admin},
    {"findGridUsers", Role::federation_admin, Cost::costly},
    {"updateGridUser", Role::federation_admin},
    {"removeGridUser", Role::federation_admin},
    {"renewGridUser", Role::federation_admin, Cost::costly},
    {"getExpiredUsers", Role::federation_admin, Cost::costly},
    {"getAdmins", Role::federation_admin},
    {"addAdmin", Role::federation_admin},
    {"removeAdmin", Role::federation_admin},
    {"findUserCertificates", Role::federation_admin, Cost::costly},
    {"updateUserCertificate", Role::federation_admin},
    {"removeUserCertificate", Role::federation_admin},
    {"revokeCertificate", Role::federation_admin},
    {"revokeGridUserCredentials", Role::federation_admin},
    {"approveHostCertificate", Role::federation_admin},
    {"updateHostCertificateRecord", Role::federation_admin},
    {"findHostCertificates", Role::federation_admin, Cost::costly},
    {"findExpiring", Role::federation_admin, Cost::costly},
    {"performFederationAudit", Role::federation_admin, Cost::costly},

    {"userSearch", Role::user_searcher, Cost::costly},
    {"hostSearch", Role::host_searcher, Cost::costly},
};

using AccessRule = Rule<Role>;

consteval AccessRule rule(std::string_view operation) { return find_rule(access_rules, operation); }

}  // namespace gaards::dorian
