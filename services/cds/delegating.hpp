#pragma once

#include "services/cds/core.hpp"

// A delegation's way from its owner to a delegate. No private key travels.
namespace gaards::cds {

/// Returns its id, and the public key for her to sign a proxy for.
std::pair<std::int64_t, std::string> initiate(const Core& core, const Caller& caller,
                                              const Terms& terms, int key_bits);

Reference approve(const Core& core, const Caller& caller, std::int64_t id, const ChainText& chain);

/// A new proxy for a delegate's key, and then the stored chain.
ChainText issue(const Core& core, const Caller& caller, std::optional<std::int64_t> id,
                const std::string& public_key);

/// The live delegations whose policy admits the caller. One whose policy fails is left out.
std::vector<Offer> offers(const Core& core, const Caller& caller,
                          const std::optional<GridIdentity>& owner);

}  // namespace gaards::cds
