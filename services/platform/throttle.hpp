#pragma once

#include <map>
#include <mutex>
#include <string>

#include "gsi/base/time.hpp"

namespace gaards {

/// An IPv6 address counts as its /64, which one machine usually has to itself.
std::string network_of(const std::string& address);

/// Limits how often each network may do something in a minute.
class Throttle {
 public:
  /// Zero is no limit.
  explicit Throttle(int times_a_minute) : limit_(times_a_minute) {}

  bool is_exhausted(const std::string& address, Time now);
  void count(const std::string& address, Time now);

 private:
  void turn_to(Time now);

  int limit_;
  std::mutex mutex_;
  Time minute_start_;
  std::map<std::string, int> counts_;
};

}  // namespace gaards
