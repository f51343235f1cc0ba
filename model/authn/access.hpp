#pragma once

#include "model/common/rules.hpp"

namespace gaards::authn {

enum class Role {
  anyone,
  administrator,

  /// Anyone, but only an administrator is told anything. caGrid's clients expect no fault from such
  /// an operation.
  administrator_or_empty,
};

constexpr bool admits_anonymous(Role role) { return role != Role::administrator; }

inline constexpr AccessRow<Role> access_rules[] = {
    {"authenticate", Role::anyone, has_secret, Cost::costly},
    {"authenticateUser", Role::anyone, has_secret, Cost::costly},
    {"authenticateWithKey", Role::anyone, has_secret, Cost::costly},
    {"enrolOneTimePassword", Role::anyone, has_secret, Cost::costly},
    {"getLockedOutUsers", Role::administrator_or_empty, no_secret},
    {"removeOneTimePassword", Role::administrator, no_secret},
    {"unlockUser", Role::administrator, no_secret},
    {"searchAudit", Role::administrator, no_secret, Cost::costly},
};

consteval Rule<Role> rule(std::string_view operation) { return find_rule(access_rules, operation); }

}  // namespace gaards::authn
