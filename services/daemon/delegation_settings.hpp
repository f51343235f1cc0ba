#pragma once

#include "services/daemon/settings.hpp"
#include "services/platform/section.hpp"

namespace gaards::daemon {

void read_access(const Section& section, const std::string& home, access::Settings& settings);
void read_cds(const Section& section, cds::Settings& settings);
void read_vo(const Section& section, vo::Settings& settings);

}  // namespace gaards::daemon
