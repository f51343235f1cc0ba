#pragma once

#include "gsi/base/time.hpp"

namespace gaards::cds {

/// docs/settings.md explains each.
struct Settings {
  int path_length = 0;
  Duration lifetime = std::chrono::hours(12);
  std::size_t per_owner = 100;
  Duration keep_expired = std::chrono::days(30);
};

}  // namespace gaards::cds
