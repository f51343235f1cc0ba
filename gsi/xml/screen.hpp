#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace gaards::xml {

struct Limits {
  std::size_t depth = 64;
  std::size_t elements = 50'000;  ///< Comments, CDATA sections and instructions count too.
};

/// The parsers take quadratic time in attributes and in namespaces, and gSOAP cuts long names.
inline constexpr std::size_t most_attributes_in_scope = 256;
inline constexpr std::size_t longest_name = 256;

/// Canonical XML repeats a namespace wherever it is used, and compares each in scope with each at
/// every element. A gSOAP client of all our WSDL declares about 60.
inline constexpr std::size_t longest_namespace = 256;
inline constexpr std::size_t most_namespaces_in_scope = 80;

/// For each element that the limits allow. In a tree, an attribute takes as much memory as one.
inline constexpr std::size_t attributes_an_element = 4;

/// UTF-8 without a byte-order mark or XML declaration, from whatever encoding these name, so that
/// every parser reads the same characters.
std::string to_utf8(std::string_view bytes);
/// For XML that came by HTTP. The charset of its Content-Type outranks the declaration (WS-I Basic
/// Profile R1019), and a byte-order mark outranks both (RFC 7303). Returns bytes for `to_utf8`.
std::string in_charset_of(std::string_view content_type, std::string bytes);

/// Refuses, quickly and before any parser runs, a DTD, whatever is past a limit, and whatever could
/// make a parser read the text in another encoding.
/// Whether the rest is well-formed is left to the parser.
/// Returns the text from the start of the root's first element to that of its second, or nothing.
std::string_view screen(std::string_view utf8, const Limits& limits);

}  // namespace gaards::xml
