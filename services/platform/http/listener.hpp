#pragma once

#include <memory>
#include <string>

#include "gsi/tls/channel.hpp"
#include "services/platform/http/http.hpp"
#include "services/platform/http/limits.hpp"
#include "services/platform/http/ports.hpp"

namespace gaards::container {

/// Owns the sockets, TLS and HTTP, on one event loop for each core. Ending it drains: no new
/// request is taken, and those under way are answered first.
class Listener {
 public:
  /// A connection from one of the `balancers` must start with a ProxyProtocolHeader.
  Listener(Handler& handler, const Limits& limits, std::vector<std::string> balancers);
  ~Listener();  // NOLINT(bugprone-exception-escape)

  /// A plain port has no acceptor; one that is given must outlive the listener.
  void listen(std::shared_ptr<Ports::Socket> socket, Entrance entrance,
              const tls::Acceptor* acceptor);

  /// Starts serving the ports given so far.
  void start();

  /// As ending it does.
  void drain();

  std::size_t connections() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace gaards::container
