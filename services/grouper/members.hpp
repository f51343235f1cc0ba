#pragma once

#include "services/grouper/edit.hpp"

// Changes to immediate memberships. One that ends or is replaced goes into the group's history.
namespace gaards::grouper {

void add_member(Edit& edit, const GroupName& name, const Subject& subject);
void set_membership(Edit& edit, const GroupName& name, const Term& term);
void delete_member(Edit& edit, const GroupName& name, const Subject& subject);

// The steps of those, for other operations. They leave the group's own record, and the caller's
// privilege on it, to whoever calls them.

enum class Placed { added, changed, unchanged };

/// Throws MemberAddFault if the membership is not allowed. Without a term it has no bounds.
Placed place_member(Edit& edit, const GroupNode& group, const Party& member, const Term& term);

/// As place_member without a term, and refuses a subject that is an immediate member already.
void admit_member(Edit& edit, const GroupNode& group, const Party& member);

/// Makes her a member from now until then, and never shortens a membership that she has.
void extend_membership(Edit& edit, const GroupNode& group, const Subject& subject,
                       std::optional<Time> until);

/// Throws `refusal` if there is no such membership, or it is the administrators' last.
void end_membership(Edit& edit, const GroupNode& group, const Party& member,
                    const FaultType& refusal);

/// Makes her a member until then, by a rule. One that a person has given her stays as it is.
void place_by_rule(Edit& edit, const GroupNode& group, const Subject& subject,
                   const std::string& source, Time until);

/// The rule that has made her a member now, if one has.
std::string source_of_membership(const View& view, const GroupNode& group, const Subject& subject);
std::vector<Subject> members_by_rule(const View& view, const GroupNode& group,
                                     const std::string& source);

/// Moves every immediate membership of a group into its history.
void archive_members(Edit& edit, const GroupNode& group);

}  // namespace gaards::grouper
