#pragma once

#include "model/common/rules.hpp"
#include "model/dorian/access.hpp"

namespace gaards::federation {

using dorian::Role;

/// Where a row says `identified`, the caller's privileges on the group decide.
inline constexpr AccessRow<Role> access_rules[] = {
    {"addProvider", Role::federation_admin, has_secret, Cost::costly},
    {"updateProvider", Role::federation_admin, has_secret, Cost::costly},
    {"getProvider", Role::federation_admin, no_secret, Cost::costly},
    {"addFederation", Role::federation_admin, no_secret, Cost::costly},
    {"updateFederation", Role::federation_admin, no_secret, Cost::costly},
    {"removeFederation", Role::federation_admin, no_secret, Cost::costly},
    {"getFederations", Role::federation_admin, no_secret, Cost::costly},
    {"refreshFederation", Role::federation_admin, no_secret, Cost::costly},
    {"putEntities", Role::federation_admin, no_secret, Cost::costly},
    {"finishLoading", Role::federation_admin, no_secret, Cost::costly},
    {"findEntities", Role::federation_admin, no_secret, Cost::costly},
    {"setGroupRule", Role::identified, no_secret, Cost::costly},
    {"removeGroupRule", Role::identified, no_secret, Cost::costly},
    {"getGroupRules", Role::identified, no_secret, Cost::costly},
};

consteval dorian::AccessRule rule(std::string_view operation) {
  return find_rule(access_rules, operation);
}

}  // namespace gaards::federation
