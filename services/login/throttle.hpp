#pragma once

#include <map>
#include <mutex>
#include <string>

#include "gsi/base/time.hpp"

namespace gaards::login {

/// Limits the failed logins of each network address in a minute, whichever accounts they are at.
/// An IPv6 address counts as its /64, which one machine usually has to itself.
class Throttle {
 public:
  /// Zero is no limit.
  explicit Throttle(int failures_a_minute) : limit_(failures_a_minute) {}

  bool is_exhausted(const std::string& address, Time now);
  void note_failure(const std::string& address, Time now);

 private:
  void turn_to(Time now);

  int limit_;
  std::mutex mutex_;
  Time minute_start_;
  std::map<std::string, int> failures_;
};

}  // namespace gaards::login
