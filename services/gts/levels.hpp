#pragma once

#include "services/gts/core.hpp"

// Trust levels: labels for CAs, without any order.
namespace gaards::gts {

std::vector<TrustLevel> all_levels(const Core& core);
void add_level(const Core& core, const Caller& caller, const TrustLevel& level);
void update_level(const Core& core, const Caller& caller, const TrustLevel& level);
void remove_level(const Core& core, const Caller& caller, const std::string& name);

/// Throws an Error unless the name can be a level's.
void check_level(const TrustLevel& level);

/// Deletes a level, and takes it off every CA.
void drop_level(const Core& core, Transaction& txn, const TrustLevel& level,
                const std::string& reporter);

/// The stored spelling of each, once and in order. Throws an Error for one that does not exist.
std::vector<std::string> known_levels(const Reader& reader, const std::vector<std::string>& wanted);

}  // namespace gaards::gts
