#pragma once

#include "services/daemon/section.hpp"
#include "services/daemon/settings.hpp"

namespace gaards::daemon {

/// Reads [sso] and the tables below it. The services must have been read.
void read_sso(const Section& section, const std::string& home, Settings& settings);

}  // namespace gaards::daemon
