#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "gsi/base/files.hpp"

namespace gaards::container {

/// The listening sockets. One lasts while any listener holds it, so a new listener can take it
/// over from the old, and no connection is refused in between.
class Ports {
 public:
  struct Socket {
    Descriptor descriptor;
    bool is_ipv6;
  };

  /// On every address of `host`, or all addresses for "*". Throws if the port cannot be had.
  std::vector<std::shared_ptr<Socket>> open(const std::string& host, int port);

 private:
  std::map<std::string, std::weak_ptr<Socket>> open_;
};

}  // namespace gaards::container
