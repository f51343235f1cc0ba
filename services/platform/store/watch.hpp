#pragma once

#include <algorithm>

#include "gsi/base/time.hpp"
#include "services/platform/store/store.hpp"

namespace gaards::store {

/// Tells a background job when there is reason to look again. For one thread at a time.
class Watch {
 public:
  explicit Watch(std::vector<std::string> prefixes) : prefixes_(std::move(prefixes)) {}

  /// True after a write under one of the prefixes. What has a term can end without any write, so
  /// it is also true at first, and once a minute.
  bool has_news(Store& store, Time now) {
    const bool is_due =
        now >= looked_at_ + std::chrono::minutes(1) || store.read([&](const Reader& reader) {
          const auto keys = changes_since(reader, std::exchange(revision_, revision(reader)), "");
          return !keys || std::ranges::any_of(*keys, [&](const std::string& key) {
            return std::ranges::any_of(
                prefixes_, [&](const std::string& prefix) { return key.starts_with(prefix); });
          });
        });
    if (is_due) looked_at_ = now;
    return is_due;
  }

 private:
  std::vector<std::string> prefixes_;
  std::int64_t revision_ = 0;
  Time looked_at_;
};

}  // namespace gaards::store
