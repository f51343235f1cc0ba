#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace gaards::container {

/// What a load balancer sends ahead of a connection: HAProxy's PROXY protocol, version 1 or 2.
struct ProxyProtocolHeader {
  std::size_t size = 0;  ///< Zero while only a part of it has come.
  std::string address;   ///< The client's. Empty if the balancer gives no IP address.

  /// Nothing if the bytes cannot be the start of one.
  static std::optional<ProxyProtocolHeader> parse(std::string_view bytes);
};

/// An IP address as a peer's is written, or nothing if the text is none.
std::optional<std::string> canonical_address(const std::string& text);

}  // namespace gaards::container
