#pragma once

#include "gsi/base/time.hpp"

namespace gaards::vo {

/// docs/settings.md explains each.
struct Settings {
  Duration lifetime = std::chrono::hours(12);
  Duration code_lifetime = std::chrono::minutes(1);
  Duration remind_before = std::chrono::days(14);
  Duration reminder_check = std::chrono::hours(1);
};

}  // namespace gaards::vo
