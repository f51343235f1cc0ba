#include "services/platform/throttle.hpp"

#include <arpa/inet.h>

#include "gsi/base/bytes.hpp"

namespace gaards {
std::string network_of(const std::string& address) {
  in6_addr parsed{};
  if (inet_pton(AF_INET6, address.c_str(), &parsed) != 1) return address;
  return to_hex(as_text(parsed.s6_addr, 8));
}

void Throttle::turn_to(Time now) {
  if (now >= minute_start_ && now < minute_start_ + std::chrono::minutes(1)) return;
  minute_start_ = now;
  counts_.clear();
}

bool Throttle::is_exhausted(const std::string& address, Time now) {
  const std::lock_guard lock(mutex_);
  turn_to(now);
  const auto found = counts_.find(network_of(address));
  return limit_ > 0 && found != counts_.end() && found->second >= limit_;
}

void Throttle::count(const std::string& address, Time now) {
  const std::lock_guard lock(mutex_);
  turn_to(now);
  ++counts_[network_of(address)];
}

}  // namespace gaards
