#pragma once

#include <string>

#include "gsi/base/time.hpp"

namespace gaards::federation {

/// docs/settings.md explains each.
struct Settings {
  Duration refresh = std::chrono::hours(1);
  Duration timeout = std::chrono::seconds(10);
  Duration download_time = std::chrono::minutes(5);
  std::string ca_file;
};

}  // namespace gaards::federation
