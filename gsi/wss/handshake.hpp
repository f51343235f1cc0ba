#pragma once

#include <string>
#include <string_view>

#include "gsi/xml/document.hpp"

// The WS-Trust messages, of April 2004, in which Globus carries a context's tokens.
namespace gaards::wss {

/// After a service's address, this gives the address for its handshakes.
inline constexpr std::string_view handshake_suffix = "-authService";

struct HandshakeStep {
  std::string context_id;  ///< Empty in the client's first message.
  std::string token;       ///< Empty if the sender has nothing more.
  bool is_last = false;    ///< The server's word that the context is established.

  /// From a body's element. Throws if it is not such a message.
  static HandshakeStep read(const xml::Element& message);

  std::string xml() const;

  /// The action with which a client sends this, and the one with which it is answered.
  std::string action() const;
  std::string reply_action() const;
};

}  // namespace gaards::wss
