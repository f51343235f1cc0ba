#pragma once

#include "services/core/identity/principal.hpp"
#include "services/federation/core.hpp"
#include "services/platform/web/form.hpp"
#include "services/sso/attempt.hpp"

// This server as a client of OpenID providers, by the code flow with PKCE. Each provider has an
// address of its own to send users back to, so that none can pose as another.
namespace gaards::sso {

std::string authorisation_url(const federation::Core& core, const identity::IdpRecord& idp,
                              const Attempt& attempt);

/// Redeems the code that a browser has brought back. Throws an Error that holds no token. The
/// provider's keys are fetched each time, so that a new one works and a dropped one fails at once.
identity::Proof redeem_code(const federation::Core& core, const identity::IdpRecord& idp,
                            const container::Form& answer, const Attempt& attempt);

}  // namespace gaards::sso
