#pragma once

#include "services/vo/core.hpp"

// Partial trust: OAuth 2.0's authorisation code grant (RFC 6749 section 4.1) with PKCE (RFC 7636).
// A gateway is known by its TLS credential (RFC 8705 section 2.1), and has no secret.
namespace gaards::vo {

/// A refusal that OAuth has a name for.
constexpr FaultType oauth_error(std::string_view name) { return {"oauth", name, ""}; }

struct ConsentRequest {
  std::string vo;
  std::string gateway;
  std::string redirect;
  std::string challenge;
  Scope scope;
};

/// What to show her.
struct ConsentOffer {
  std::string description;
  Gateway gateway;
  std::optional<std::string> objection;  ///< Why she can only decline.
  Scope scope;                           ///< What was asked for, of what there is to give.
  bool needs_mfa = false;                ///< That is the objection.
};

/// Throws InvalidRequestFault unless the gateway is registered with exactly this address. Until
/// then, no browser may be sent there.
Gateway require_redirect(const store::Reader& reader, const ConsentRequest& request);

ConsentOffer offer(const Core& core, const Caller& user, const ConsentRequest& request,
                   bool has_home_assertion);

/// Returns the code. Of `approved`, only what was offered counts.
Secret approve(const Core& core, const Caller& user, const ConsentRequest& request,
               const Scope& approved, Duration lifetime,
               const std::optional<Secret>& home_assertion);

struct Redemption {
  std::string gateway;
  Secret code;
  std::string redirect;
  Secret verifier;
};

/// Returns the access token. A code's own gateway gets one try: a second, or a wrong one, ends the
/// grant.
std::pair<Secret, Grant> redeem(const Core& core, const Caller& caller, const std::string& vo,
                                const Redemption& redemption);

/// The live grant of a token. Throws PermissionDeniedFault, in the same words for every cause,
/// unless it is this organisation's and the caller's.
GrantRecord grant_of_token(const Core& core, View& view, const Caller& caller,
                           const std::string& vo, const Secret& token);

/// A gateway gives up a grant (RFC 7009). A token that is not its own changes nothing.
void give_up(const Core& core, const Caller& caller, const std::string& vo, const Secret& token);

}  // namespace gaards::vo
