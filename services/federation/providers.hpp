#pragma once

#include "services/federation/core.hpp"

// Identity providers with more to them than caGrid's operations can say.
namespace gaards::federation {

identity::IdpRecord add_provider(const Core& core, const Caller& caller, dorian::TrustedIdp idp,
                                 const Connection& given);
void update_provider(const Core& core, const Caller& caller, const dorian::TrustedIdp& idp,
                     const Connection& given);
ProviderStatus provider_status(const Core& core, const Caller& caller, const std::string& name);

/// Fetches each one's metadata or configuration. One that fails keeps what it has, with the cause.
void refresh_providers(const Core& core);

}  // namespace gaards::federation
