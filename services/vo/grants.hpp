#pragma once

#include "services/vo/core.hpp"

// A grant is what one gateway may do in one user's name, by her consent or under full trust. When
// it ends early, its credential is revoked.
namespace gaards::vo {

/// Not stored yet. Throws PermissionDeniedFault unless she is a member in good standing; its scope
/// is then all her attributes.
GrantRecord draft_grant(const Core& core, View& view, const std::string& vo, const Gateway& gateway,
                        const GridIdentity& user, bool has_mfa);

/// Throws PermissionDeniedFault if she has too many.
void store_grant(const Core& core, Edit& edit, const GrantRecord& grant);

/// Why it no longer holds, or nothing. It is void once she has lost any attribute that it covers.
std::optional<std::string> objection_to(const Core& core, View& view, const GrantRecord& grant);

void end_grant(const Core& core, Edit& edit, const GrantRecord& grant, const std::string& reporter,
               const std::string& why);
void end_void_grants(const Core& core, Edit& edit);

/// As end_void_grants, and writes only if there are any. To be called now and then.
void sweep(const Core& core);

/// The caller's own.
std::vector<Grant> grants(const Core& core, const Caller& caller);
void withdraw(const Core& core, const Caller& caller, const std::string& id);

}  // namespace gaards::vo
