#pragma once

#include "services/platform/module.hpp"

// A GTS as a source of the CAs whose callers this server accepts: `trust.gts` and its companions.
namespace gaards::gts {

void read_trust_source(const Section& section, SharedSettings& settings);
void open_trust_source(Host& host);
void start_trust_source(Host& host);
std::vector<std::string> dangling_level(Deployment& deployment);

}  // namespace gaards::gts
