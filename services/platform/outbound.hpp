#pragma once

#include "clients/security.hpp"

namespace gaards {

/// How this server calls others. It is among a Host's parts.
struct Outbound {
  /// Servers are trusted as our callers are.
  std::function<ClientSecurity()> anonymous;
  std::function<ClientSecurity()> as_this_server;
  /// Trusts only our own CAs and the trust directory, for asking the source of all other trust.
  std::function<ClientSecurity()> by_directory;
};

}  // namespace gaards
