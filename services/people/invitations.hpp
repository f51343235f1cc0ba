#pragma once

#include "services/people/core.hpp"

// An invitation adds its holder to a group in the inviter's name, and so holds only while the
// inviter could do that herself.
namespace gaards::people {

inline constexpr std::string_view invitation_page = "/console/invitation";

// These need `update` on the group.
/// It replaces an open one to the same address.
Invitation invite(const Core& core, const Caller& caller, const std::string& group,
                  const std::string& address, std::optional<Time> until);
std::vector<Invitation> invitations(const Core& core, const Caller& caller,
                                    const std::string& group);
void withdraw_invitation(const Core& core, const Caller& caller, const std::string& group,
                         const std::string& id);

// These throw PermissionDeniedFault for a token that is unknown or void, without saying which.
Invitation invitation_with(const Core& core, const Secret& token);
/// Returns the group.
std::string accept_invitation(const Core& core, const Caller& caller, const Secret& token);

/// Returns what to tell her. An invitation from an administrator of the local accounts approves the
/// account. Under another's, she joins when it is approved.
std::string register_account(const Core& core, const Account& account, const Secret& password,
                             const std::optional<Secret>& invitation,
                             const std::vector<identity::Extra>& extras = {});

/// Admits the invited whose accounts have been approved, and drops what has expired.
void settle_invitations(const Core& core);

}  // namespace gaards::people
