#pragma once

#include <cstddef>

#include "gsi/base/time.hpp"
#include "gsi/xml/screen.hpp"

namespace gaards::container {

/// docs/settings.md explains each.
struct Limits {
  std::size_t request_bytes = std::size_t{8} << 20;
  std::size_t buffered_bytes = std::size_t{256} << 20;
  std::size_t connections = 10'000;
  std::size_t waiting_costly_calls = 256;
  int anonymous_costly_calls = 1200;  ///< In a minute, from one address.
  std::size_t conversations = 2'000;
  xml::Limits xml;
  Duration request_time = std::chrono::seconds(30);
  Duration idle_time = std::chrono::seconds(60);
};

inline constexpr std::size_t largest_http_header = 16 << 10;

}  // namespace gaards::container
