#pragma once

#include "services/daemon/settings.hpp"
#include "services/platform/section.hpp"

namespace gaards::daemon {

/// Reads [sso] and the tables below it. The services must have been read.
void read_sso(const Section& section, const std::string& home, Settings& settings);

}  // namespace gaards::daemon
