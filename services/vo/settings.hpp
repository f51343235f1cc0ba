#pragma once

#include "gsi/base/time.hpp"

namespace gaards::vo {

/// docs/settings.md explains each.
struct Settings {
  Duration lifetime = std::chrono::hours(12);
  Duration code_lifetime = std::chrono::minutes(1);
};

}  // namespace gaards::vo
