#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "services/daemon/installing.hpp"

namespace gaards::daemon {

struct BackupSummary {
  std::int64_t files = 0;
  std::int64_t records = 0;
  std::vector<std::string> left_out;
};

/// Writes the home's files and one moment of its store, whether or not a server runs. The file
/// appears only when it is whole and on disk.
BackupSummary back_up(const std::string& home, const std::string& file);

BackupSummary restore(const std::string& file, const Destination& destination);

}  // namespace gaards::daemon
