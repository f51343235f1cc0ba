#pragma once

#include "gsi/base/time.hpp"

namespace gaards::identity {

/// Zero switches a count off.
struct LockoutPolicy {
  int failures = 5;
  Duration duration = std::chrono::minutes(15);

  /// After this many failures in all, only an administrator can unlock. It is off by default,
  /// because it lets a patient stranger lock anyone out for good.
  int total_failures = 0;

  int failures_a_minute_per_address = 30;
};

}  // namespace gaards::identity
