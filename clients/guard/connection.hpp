#pragma once

#include <functional>

#include "clients/guard/guard.hpp"

struct soap;

namespace gaards::guard {

/// Puts TLS under a gSOAP engine, from just after soap_accept until it has served the connection.
/// gSOAP needs no TLS of its own for this.
class Connection {
 public:
  /// `limit` bounds all of the connection's reading and writing.
  Connection(const Guard& guard, ::soap* engine, Duration limit = std::chrono::seconds(30));
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection();

  /// For the body of an operation: authenticates the caller, runs `operation`, and returns what
  /// gSOAP expects. A Fault's message goes to the caller. Any other failure goes to standard
  /// error, and the caller learns only that there was one.
  static int serve(::soap* engine, const std::function<void(const Visitor&)>& operation);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace gaards::guard
