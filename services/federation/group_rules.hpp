#pragma once

#include "services/core/identity/principal.hpp"
#include "services/federation/core.hpp"

// Memberships that follow from what a provider says at a login.
namespace gaards::federation {

inline constexpr Duration usual_rule_lifetime = std::chrono::days(30);

/// Returns it as it is kept.
GroupRule set_group_rule(const Core& core, const Caller& caller, const GroupRule& given);
void remove_group_rule(const Core& core, const Caller& caller, const GroupRule& given);
std::vector<GroupRule> group_rules(const Core& core, const Caller& caller,
                                   const std::string& group);

/// Gives or renews the memberships that this login shows, and ends her provider's others.
void apply_group_rules(const Core& core, const GridIdentity& identity,
                       const identity::Proof& proof);

}  // namespace gaards::federation
