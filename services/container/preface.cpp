#include "services/container/preface.hpp"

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

std::optional<Preface> text_preface(std::string_view bytes) {
  const auto end = bytes.substr(0, 107).find("\r\n");
  if (end == std::string_view::npos) return std::nullopt;
  const auto words = split(bytes.substr(0, end), ' ');
  if (words.at(1) == "UNKNOWN") return Preface{end + 2, ""};
  const auto address = words.size() == 6 ? canonical_address(std::string(words[2])) : std::nullopt;
  return address ? std::optional(Preface{end + 2, *address}) : std::nullopt;
}

std::optional<Preface> binary_preface(std::string_view bytes) {
  constexpr std::size_t head = 16;
  if (bytes.size() < head) return std::nullopt;
  const auto* numbers = as_bytes(bytes);
  const std::size_t size = head + numbers[14] * 256UL + numbers[15];
  if (bytes.size() < size) return std::nullopt;
  if (numbers[12] == 0x20) return Preface{size, ""};
  const std::size_t width = numbers[13] == 0x11 ? 4 : numbers[13] == 0x21 ? 16 : 0;
  if (numbers[12] != 0x21 || width == 0 || size < head + 2 * width + 4) return std::nullopt;
  return Preface{size, address_text(bytes.substr(head, width))};
}

}  // namespace

std::optional<Preface> Preface::parse(std::string_view bytes) {
  if (bytes.starts_with("PROXY ")) return text_preface(bytes);
  const bool is_binary = bytes.starts_with(std::string_view("\r\n\r\n\0\r\nQUIT\n", 12));
  return is_binary ? binary_preface(bytes) : std::nullopt;
}

std::optional<std::string> canonical_address(const std::string& text) {
  std::array<char, 16> bytes{};
  if (inet_pton(AF_INET, text.c_str(), bytes.data()) == 1) return address_text({bytes.data(), 4});
  if (inet_pton(AF_INET6, text.c_str(), bytes.data()) == 1) return address_text({bytes.data(), 16});
  return std::nullopt;
}

}  // namespace gaards::container
