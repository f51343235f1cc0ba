#pragma once

#include "services/base/rules.hpp"

namespace gaards::authn {

enum class Role {
  anyone,
  administrator,

  /// Anyone, but only an administrator is told anything. caGrid's clients expect no fault from such
  /// an operation.
  administrator_or_empty,
};

constexpr bool admits_anonymous(Role role) { return role != Role::administrator; }

inline constexpr Rule<Role> access_rules[] = {
    {"authenticate", Role::anyone, Cost::costly},
    {"authenticateUser", Role::anyone, Cost::costly},
    {"authenticateWithKey", Role::anyone, Cost::costly},
    {"enrolOneTimePassword", Role::anyone, Cost::costly},
    {"getLockedOutUsers", Role::administrator_or_empty},
    {"removeOneTimePassword", Role::administrator},
    {"unlockUser", Role::administrator},
    {"searchAudit", Role::administrator, Cost::costly},
};

consteval Rule<Role> rule(std::string_view operation) { return find_rule(access_rules, operation); }

}  // namespace gaards::authn
