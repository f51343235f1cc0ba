#pragma once

#include <string>
#include <vector>

#include "gsi/base/secret.hpp"

namespace gaards::store {

/// A libpq connection string, and our defaults for what neither it, nor its service file, nor the
/// environment says. The defaults demand verified TLS of another machine, and look for the
/// writable one among several hosts.
class ConnectionOptions {
 public:
  /// Throws an Error if the string is malformed. It sets variables of the environment for a
  /// moment, so call it before other threads start.
  explicit ConnectionOptions(Secret connection);

  /// For PQconnectdbParams, with dbname to be expanded. They end in null.
  std::vector<const char*> keys() const;
  std::vector<const char*> values() const;

 private:
  Secret connection_;
  std::vector<std::pair<const char*, const char*>> defaults_;
};

}  // namespace gaards::store
