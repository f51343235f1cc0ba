#pragma once

#include <memory>
#include <string>

#include "gsi/tls/channel.hpp"
#include "services/container/http.hpp"
#include "services/container/limits.hpp"

namespace gaards::container {

/// Owns the sockets, TLS and HTTP, on one event loop for each core. Ending it drains: no new
/// request is taken, and those under way are answered first.
class Listener {
 public:
  Listener(Handler& handler, const Limits& limits);
  ~Listener();  // NOLINT(bugprone-exception-escape)

  /// Binds every address of `host`, or all addresses for "*". A plain port has no acceptor; one
  /// that is given must outlive the listener. Throws if the port cannot be had.
  void listen(const std::string& host, int port, Entrance entrance, const tls::Acceptor* acceptor);

  /// Starts serving the ports bound so far.
  void start();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace gaards::container
