#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gaards::x509 {

/// One object of a file.
struct Block {
  std::string label;    ///< "CERTIFICATE", say. Empty if the file was not PEM.
  std::string headers;  ///< The lines by which an old-style key says how it is encrypted.
  std::string der;
};

/// The objects in a file as people have it: DER, bare base64, or PEM in any Unicode encoding,
/// with any line endings, indented, and with other text around it. Throws on a damaged block.
std::vector<Block> read_blocks(std::string_view bytes);

/// PEM in 64 columns, with LF line endings.
std::string to_pem(std::string_view label, std::string_view der);

}  // namespace gaards::x509
