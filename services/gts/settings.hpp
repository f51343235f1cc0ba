#pragma once

#include <cstddef>
#include <string>

#include "gsi/base/time.hpp"

namespace gaards::gts {

/// docs/settings.md explains each.
struct Settings {
  std::string url;  ///< How records name this service. Empty for the container's address.
  Duration sync_interval = std::chrono::minutes(2);
  Duration crl_refresh = std::chrono::hours(1);
  std::size_t crl_bytes = std::size_t{32} << 20;
  Duration fetch_time = std::chrono::seconds(30);
  Duration ca_warning = std::chrono::days(30);
  Duration crl_warning = std::chrono::days(1);
};

}  // namespace gaards::gts
