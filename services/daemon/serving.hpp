#pragma once

#include <string>

namespace gaards::daemon {

/// Serves an installation until SIGTERM or SIGINT. It reloads on SIGHUP, and keeps its own
/// certificate current.
void serve(const std::string& directory);

}  // namespace gaards::daemon
