#pragma once

#include <string>

#include "gsi/base/function_ref.hpp"

namespace gaards::daemon {

/// A private folder inside another. It goes, with what is left in it, when this ends.
class Staging {
 public:
  explicit Staging(const std::string& parent);
  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;
  ~Staging();

  static constexpr std::string_view prefix = ".init-";
  const std::string path;
};

/// Where a new installation goes.
struct Destination {
  std::string home;
  std::string postgresql_file;  ///< Holds a connection string. Empty for Berkeley DB.
  bool is_dry_run = false;
};

/// Has `build` make an installation with a Berkeley DB store in a folder of its own, and then
/// moves that to the destination. It never overwrites one, and on failure leaves nothing behind.
void install(const Destination& destination, FunctionRef<void(const std::string& staging)> build);

}  // namespace gaards::daemon
