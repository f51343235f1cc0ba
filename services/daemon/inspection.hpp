#pragma once

#include <string>
#include <vector>

namespace gaards::daemon {

struct Finding {
  std::string subject;
  bool is_good = true;
  std::string detail;
};

/// Tries all that a start needs, and reads the whole store, whether or not a server runs. It
/// changes nothing.
std::vector<Finding> inspect(const std::string& directory);

}  // namespace gaards::daemon
