#pragma once

#include "services/gts/core.hpp"

// The trust services that this one follows. Their priorities are always 1 to n, each once.
namespace gaards::gts {

/// Strongest first.
std::vector<Upstream> upstreams_in_order(const Reader& reader);
void store_in_order(Transaction& txn, std::vector<Upstream> ordered);
std::vector<Upstream> all_upstreams(const Core& core);

void add_upstream(const Core& core, const Caller& caller, const Upstream& upstream);
void update_upstream(const Core& core, const Caller& caller, const Upstream& upstream);
void reorder_upstreams(const Core& core, const Caller& caller,
                       const std::vector<UpstreamPriority>& priorities);

/// Also drops the CAs that came from it. Its levels stay, for another upstream to adopt.
void remove_upstream(const Core& core, const Caller& caller, const std::string& url);

}  // namespace gaards::gts
