#pragma once

#include "services/daemon/settings.hpp"
#include "services/platform/section.hpp"

namespace gaards::daemon {

/// Reads [security], and the tables for services and operations below it.
void read_security(const Section& section, Settings& settings);

}  // namespace gaards::daemon
