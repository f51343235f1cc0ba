#pragma once

#include "gsi/base/time.hpp"
#include "services/platform/section.hpp"

namespace gaards::identity {

/// Zero switches a count off.
struct LockoutPolicy {
  int failures = 5;
  Duration duration = std::chrono::minutes(15);

  /// After this many failures in all, only an administrator can unlock. It is off by default,
  /// because it lets a patient stranger lock anyone out for good.
  int total_failures = 0;

  int failures_a_minute_per_address = 30;

  void read(const Section& section) {
    section.number("failures", failures, 0, 1'000'000);
    section.duration("duration", duration, Duration(1));
    section.number("total_failures", total_failures, 0, 1'000'000);
    section.number("failures_a_minute_per_address", failures_a_minute_per_address, 0, 1'000'000);
  }
};

}  // namespace gaards::identity
