#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace gaards::container {

/// What a load balancer sends ahead of a connection: HAProxy's PROXY protocol, version 1 or 2.
struct Preface {
  std::size_t size = 0;
  std::string address;  ///< The client's. Empty for a connection of the balancer's own.

  static constexpr std::size_t longest = 4096;

  /// Nothing unless the bytes start with a whole one.
  static std::optional<Preface> parse(std::string_view bytes);
};

/// An IP address as a peer's is written, or nothing if the text is none.
std::optional<std::string> canonical_address(const std::string& text);

}  // namespace gaards::container
