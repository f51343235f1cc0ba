#include "gsi/x509/pem.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::x509 {
namespace {

/// The size of the ASN.1 sequence that the bytes start with, or zero.
std::size_t sequence_size(std::string_view bytes) {
  if (bytes.size() < 2 || bytes[0] != 0x30) return 0;
  const auto* data = as_bytes(bytes);
  const std::size_t width = data[1] < 0x80 ? 0 : data[1] & 0x7F;
  if (data[1] == 0x80) return bytes.size();  // BER's open length, as in browsers' PKCS#12 files.
  if (width > 4 || bytes.size() < 2 + width) return 0;
  std::size_t length = width == 0 ? data[1] : 0;
  for (std::size_t i = 0; i < width; ++i) length = length << 8 | data[2 + i];
  return length + 2 + width <= bytes.size() ? length + 2 + width : 0;
}

/// Whether the bytes are one ASN.1 sequence, or that and the trust settings which OpenSSL puts
/// after a certificate. Text inside them, PEM even, is then data.
bool is_der(std::string_view bytes) {
  const auto first = sequence_size(bytes);
  return first > 0 && first + sequence_size(bytes.substr(first)) == bytes.size();
}

/// Microsoft's two forms of a private key, PVK and the bare blob.
bool is_microsoft_key(std::string_view bytes) {
  return bytes.starts_with("\x1E\xF1\xB5\xB0") ||
         (bytes.size() > 12 && bytes.starts_with("\x07\x02") && bytes.substr(8, 4) == "RSA2");
}

Block block_of(std::string_view label, std::string_view body) {
  Block block{std::string(label), "", ""};
  std::string base64;
  for (const auto line : lines_of(body)) {
    if (line.find(':') == std::string_view::npos) {
      base64 += line;
    } else {
      block.headers += std::string(trim(line)) + "\n";
    }
  }
  block.der = in_context(fmt::format("the {} block", printable(label)),
                         [&] { return from_base64(base64); });
  return block;
}

}  // namespace

std::vector<Block> read_blocks(std::string_view bytes) {
  if (is_der(bytes) || is_microsoft_key(bytes)) return {{"", "", std::string(bytes)}};
  constexpr std::string_view begin = "-----BEGIN ";
  constexpr std::string_view dashes = "-----";
  const Secret text(replace_all(decode_text(bytes), "\xC2\xA0", " "));
  std::string_view rest = text.reveal();
  std::vector<Block> blocks;
  for (auto at = rest.find(begin); at != std::string_view::npos; at = rest.find(begin)) {
    rest.remove_prefix(at + begin.size());
    const auto label = rest.substr(0, rest.find_first_of("-\r\n"));
    rest.remove_prefix(label.size());
    const auto end = rest.find(fmt::format("-----END {}-----", label));
    if (!rest.starts_with(dashes) || end == std::string_view::npos || end < dashes.size()) {
      throw Error("the PEM block {} has no end; the file may be cut short",
                  quote(label.substr(0, 24)));
    }
    blocks.push_back(block_of(label, rest.substr(dashes.size(), end - dashes.size())));
    rest.remove_prefix(end);
  }
  if (blocks.empty() && trim(rest).starts_with("MI")) blocks.push_back({"", "", from_base64(rest)});
  return blocks;
}

std::string to_pem(std::string_view label, std::string_view der) {
  constexpr std::size_t bytes_a_line = 48;
  auto text = fmt::format("-----BEGIN {}-----\n", label);
  for (std::size_t at = 0; at < der.size(); at += bytes_a_line) {
    text += to_base64(der.substr(at, bytes_a_line)) + "\n";
  }
  return text + fmt::format("-----END {}-----\n", label);
}

}  // namespace gaards::x509
