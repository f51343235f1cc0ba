#include "gsi/xml/escape.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"

namespace gaards::xml {
namespace {

constexpr std::string_view non_character_fffe = "\xEF\xBF\xBE";
constexpr std::string_view non_character_ffff = "\xEF\xBF\xBF";

}  // namespace

bool is_representable(std::string_view text) {
  if (is_printable_ascii(text)) return true;
  const auto forbidden = [](unsigned char c) {
    return c < 0x20 && c != '\t' && c != '\n' && c != '\r';
  };
  return std::ranges::none_of(text, forbidden) && is_utf8(text) &&
         text.find(non_character_fffe) == std::string_view::npos &&
         text.find(non_character_ffff) == std::string_view::npos;
}

std::string escape(std::string_view text) {
  if (!is_representable(text)) {
    return escape(replace_all(replace_all(printable(text), non_character_fffe, "\\uFFFE"),
                              non_character_ffff, "\\uFFFF"));
  }
  constexpr std::string_view special = "&<>\"\t\n\r";
  constexpr std::string_view references[] = {"&amp;", "&lt;",  "&gt;", "&quot;",
                                             "&#9;",  "&#10;", "&#13;"};
  // Searching four times for one byte is far quicker than once for any.
  const auto lacks = [&](char c) { return text.find(c) == std::string_view::npos; };
  if (is_printable_ascii(text) && std::ranges::all_of(special.substr(0, 4), lacks))
    return std::string(text);
  std::string escaped;
  escaped.reserve(text.size());
  for (const char c : text) {
    if (const auto at = special.find(c); at == std::string_view::npos) {
      escaped += c;
    } else {
      escaped += references[at];
    }
  }
  return escaped;
}

}  // namespace gaards::xml
