#pragma once

#include <sys/types.h>

#include <string>

#include "clients/grouper/client.hpp"

namespace gaards::bench {

/// A port on loopback that nothing listens on now.
int free_port();

/// A real gaardsd, from its start until it answers, and stopped when this ends.
class RunningServer {
 public:
  RunningServer(const std::string& program, const std::string& home, int port);
  ~RunningServer();

  /// Now, and at its highest.
  std::pair<double, double> resident_megabytes() const;

  grouper::Client client;
  double start_seconds = 0;

 private:
  pid_t process_ = 0;
};

}  // namespace gaards::bench
