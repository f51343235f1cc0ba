#include "services/platform/http/proxy_protocol.hpp"

#include <arpa/inet.h>

#include <array>
#include <cstring>

#include "gsi/base/bytes.hpp"
#include "gsi/base/text.hpp"

namespace gaards::container {
namespace {

std::string address_text(std::string_view bytes) {
  constexpr std::string_view mapped("\0\0\0\0\0\0\0\0\0\0\xff\xff", 12);
  if (bytes.starts_with(mapped)) bytes.remove_prefix(mapped.size());
  std::array<char, INET6_ADDRSTRLEN> text{};
  return inet_ntop(bytes.size() == 4 ? AF_INET : AF_INET6, bytes.data(), text.data(), text.size());
}

std::optional<ProxyProtocolHeader> text_proxy_header(std::string_view bytes) {
  constexpr std::size_t longest = 107;
  const auto end = bytes.substr(0, longest).find("\r\n");
  if (end == std::string_view::npos)
    return bytes.size() < longest ? std::optional(ProxyProtocolHeader{}) : std::nullopt;
  const auto words = split(bytes.substr(0, end), ' ');
  if (words.at(1) == "UNKNOWN") return ProxyProtocolHeader{end + 2, ""};
  const auto address = words.size() == 6 ? canonical_address(std::string(words[2])) : std::nullopt;
  return address ? std::optional(ProxyProtocolHeader{end + 2, *address}) : std::nullopt;
}

std::optional<ProxyProtocolHeader> binary_proxy_header(std::string_view bytes) {
  constexpr std::size_t head = 16;
  if (bytes.size() < head) return ProxyProtocolHeader{};
  const auto* numbers = as_bytes(bytes);
  const bool is_local = numbers[12] == 0x20;
  const int family = numbers[13] >> 4;  // Unspecified, IPv4, IPv6 or UNIX.
  if (!is_local && (numbers[12] != 0x21 || family > 3 || (numbers[13] & 15) > 2))
    return std::nullopt;
  const std::size_t size = head + numbers[14] * 256UL + numbers[15];
  if (bytes.size() < size) return ProxyProtocolHeader{};
  if (is_local || family == 0 || family == 3) return ProxyProtocolHeader{size, ""};
  const std::size_t width = family == 1 ? 4 : 16;
  if (size < head + 2 * width + 4) return std::nullopt;
  return ProxyProtocolHeader{size, address_text(bytes.substr(head, width))};
}

}  // namespace

std::optional<ProxyProtocolHeader> ProxyProtocolHeader::parse(std::string_view bytes) {
  const auto may_start_with = [&](std::string_view sign) {
    return sign.starts_with(bytes.substr(0, sign.size()));
  };
  if (may_start_with("PROXY ")) return text_proxy_header(bytes);
  return may_start_with({"\r\n\r\n\0\r\nQUIT\n", 12}) ? binary_proxy_header(bytes) : std::nullopt;
}

std::optional<std::string> canonical_address(const std::string& text) {
  std::array<char, 16> bytes{};
  if (inet_pton(AF_INET, text.c_str(), bytes.data()) == 1) return address_text({bytes.data(), 4});
  if (inet_pton(AF_INET6, text.c_str(), bytes.data()) == 1) return address_text({bytes.data(), 16});
  return std::nullopt;
}

}  // namespace gaards::container
