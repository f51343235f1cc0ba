#pragma once

#include "model/common/rules.hpp"
#include "model/dorian/access.hpp"

namespace gaards::people {

using dorian::Role;

/// Where a row says `identified`, the caller's privileges on the group decide.
inline constexpr AccessRow<Role> access_rules[] = {
    {"findPeople", Role::identified, no_secret, Cost::costly},  // See services/people/lookup.hpp.
    {"getPerson", Role::either_admin, no_secret, Cost::costly},
    {"getTotals", Role::either_admin, no_secret, Cost::costly},
    {"addAccount", Role::idp_admin, has_secret, Cost::costly},
    {"importAccounts", Role::idp_admin, no_secret, Cost::costly},
    {"sendPasswordLink", Role::idp_admin, no_secret},
    {"registerAccount", Role::anyone, has_secret, Cost::costly},
    {"requestAddressLink", Role::local_user, no_secret},
    {"confirmAddress", Role::local_user, has_secret},
    {"linkLogins", Role::anyone, has_secret, Cost::costly},
    {"unlinkLogin", Role::grid_user, no_secret, Cost::costly},  // Her own, or an administrator.
    {"invite", Role::identified, has_secret},
    {"getInvitations", Role::identified, no_secret, Cost::costly},
    {"withdrawInvitation", Role::identified, no_secret},
    {"acceptInvitation", Role::identified, has_secret},
    {"applyToJoin", Role::identified, no_secret, Cost::costly},
    {"getApplications", Role::identified, no_secret, Cost::costly},
    {"getAccessReport", Role::identified, no_secret, Cost::costly},
    {"findGroupUses", Role::identified, no_secret, Cost::costly},
};

consteval dorian::AccessRule rule(std::string_view operation) {
  return find_rule(access_rules, operation);
}

}  // namespace gaards::people
