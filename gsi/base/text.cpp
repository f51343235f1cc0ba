#include "gsi/base/text.hpp"

#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <numeric>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/error.hpp"

namespace gaards {
namespace {

using namespace std::string_view_literals;

/// Whether every byte is from `lowest` to `highest`. It takes eight at a time, and both must be
/// ASCII.
bool is_within(std::string_view text, std::uint64_t lowest, std::uint64_t highest) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  std::uint64_t outside = 0;
  for (; text.size() >= sizeof outside; text.remove_prefix(sizeof outside)) {
    std::uint64_t word = 0;
    std::memcpy(&word, text.data(), sizeof word);
    outside |= word | (word - lowest * ones) | (word + (0x7F - highest) * ones);
  }
  return (outside & 0x80 * ones) == 0 &&
         std::ranges::all_of(text, [&](unsigned char c) { return c >= lowest && c <= highest; });
}

/// Takes one character off the front. It is negative where the bytes are not UTF-8.
UChar32 take_character(std::string_view& text) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(text.data());
  const auto size = static_cast<std::int32_t>(std::min<std::size_t>(text.size(), U8_MAX_LENGTH));
  std::int32_t used = 0;
  UChar32 character = 0;
  U8_NEXT(bytes, used, size, character);
  text.remove_prefix(used);
  return character;
}

bool is_control(UChar32 character) {
  const auto type = u_charType(character);
  return type == U_CONTROL_CHAR || type == U_LINE_SEPARATOR || type == U_PARAGRAPH_SEPARATOR ||
         u_hasBinaryProperty(character, UCHAR_BIDI_CONTROL) != 0;
}

std::string normalised(std::string_view text, const icu::Normalizer2* (*instance)(UErrorCode&)) {
  UErrorCode status = U_ZERO_ERROR;
  std::string result;
  icu::StringByteSink<std::string> sink(&result);
  if (const auto* normalizer = instance(status)) {
    normalizer->normalizeUTF8(0, {text.data(), static_cast<std::int32_t>(text.size())}, sink,
                              nullptr, status);
  }
  if (U_FAILURE(status) != 0) throw Error("cannot normalise text: {}", u_errorName(status));
  return result;
}

}  // namespace

std::string_view trim(std::string_view text) {
  const auto is_space = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower_ascii(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (auto at = text.find(separator); at != std::string_view::npos; at = text.find(separator)) {
    parts.push_back(text.substr(0, at));
    text.remove_prefix(at + 1);
  }
  parts.push_back(text);
  return parts;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string result;
  for (const auto& part : parts) {
    if (&part != parts.data()) result += separator;
    result += part;
  }
  return result;
}

std::string replace_all(std::string text, std::string_view old, std::string_view replacement) {
  for (auto at = text.find(old); at != std::string::npos;
       at = text.find(old, at + replacement.size())) {
    text.replace(at, old.size(), replacement);
  }
  return text;
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  std::int64_t value = 0;
  const auto* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (error != std::errc() || end != last) return std::nullopt;
  return value;
}

bool is_ascii(std::string_view text) { return is_within(text, 0, 0x7F); }

bool is_printable_ascii(std::string_view text) { return is_within(text, ' ', '~'); }

bool is_utf8(std::string_view text) {
  if (is_ascii(text)) return true;
  while (!text.empty()) {
    if (take_character(text) < 0) return false;
  }
  return true;
}

std::size_t count_characters(std::string_view utf8) {
  return std::ranges::count_if(utf8, [](char c) { return !U8_IS_TRAIL(c); });
}

bool has_controls(std::string_view utf8) {
  if (is_printable_ascii(utf8)) return false;
  while (!utf8.empty()) {
    const auto character = take_character(utf8);
    if (character < 0 || is_control(character)) return true;
  }
  return false;
}

std::string fold(std::string_view utf8) {
  auto result = is_ascii(utf8) ? lower_ascii(utf8)
                               : normalised(utf8, icu::Normalizer2::getNFKCCasefoldInstance);
  if (result.find(' ') == std::string::npos && trim(result).size() == result.size()) return result;
  const auto both_spaces = [](char a, char b) { return a == ' ' && b == ' '; };
  result.erase(std::unique(result.begin(), result.end(), both_spaces), result.end());
  return std::string(trim(result));
}

std::string without_accents(std::string_view utf8) {
  if (is_ascii(utf8)) return fold(utf8);
  const auto parts = normalised(fold(utf8), icu::Normalizer2::getNFDInstance);
  std::string bare;
  for (std::string_view rest = parts; !rest.empty();) {
    const auto before = rest;
    if (u_charType(take_character(rest)) != U_NON_SPACING_MARK)
      bare += before.substr(0, before.size() - rest.size());
  }
  return bare;
}

std::string normalise(std::string_view utf8) {
  return is_ascii(utf8) ? std::string(utf8) : normalised(utf8, icu::Normalizer2::getNFKCInstance);
}

bool matches_like(std::string_view text, std::string_view pattern) {
  if (pattern.empty()) return true;
  const auto folded_text = fold(text);
  const auto folded_pattern = fold(pattern);
  std::string_view rest = folded_text;
  // Matching each piece at its leftmost place never rules out a later one, so nothing backtracks.
  for (const auto piece : split(folded_pattern, '%')) {
    auto wanted = piece;
    auto candidate = rest;
    while (!wanted.empty()) {
      if (candidate.empty()) return false;
      const auto expected = take_character(wanted);
      if (const auto found = take_character(candidate); found != expected && expected != '_') {
        take_character(rest);
        candidate = rest;
        wanted = piece;
      }
    }
    rest = candidate;
  }
  return true;
}

std::string upper_ascii(std::string_view text) {
  std::string upper(text);
  for (char& c : upper) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  return upper;
}

std::size_t edit_distance(std::string_view one, std::string_view other) {
  std::vector<std::size_t> row(other.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  auto above = row;
  auto two_above = row;
  for (std::size_t i = 1; i <= one.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= other.size(); ++j) {
      row[j] = std::min(
          {above[j] + 1, row[j - 1] + 1, above[j - 1] + (one[i - 1] == other[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && one[i - 1] == other[j - 2] && one[i - 2] == other[j - 1])
        row[j] = std::min(row[j], two_above[j - 2] + 1);
    }
  }
  return row.back();
}

std::string printable(std::string_view text) {
  if (is_printable_ascii(text)) return std::string(text);
  std::string result;
  while (!text.empty()) {
    const auto before = text;
    const auto character = take_character(text);
    const auto bytes = before.substr(0, before.size() - text.size());
    if (character >= 0 && !is_control(character)) {
      result += bytes;
      continue;
    }
    for (const unsigned char byte : bytes) result += fmt::format("\\x{:02X}", byte);
  }
  return result;
}

std::string quote(std::string_view text) {
  constexpr int longest = 200;
  auto rest = text;
  for (int i = 0; i < longest && !rest.empty(); ++i) take_character(rest);
  text.remove_suffix(rest.size());
  return fmt::format("'{}{}'", printable(text), rest.empty() ? "" : "...");
}

std::string transcode(std::string_view bytes, const std::string& encoding) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUConverterPointer converter(ucnv_open(encoding.c_str(), &status));
  if (U_FAILURE(status) != 0) throw Error("the encoding {} is not known", quote(encoding));
  ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr,
                      &status);
  const icu::UnicodeString text(bytes.data(), static_cast<std::int32_t>(bytes.size()),
                                converter.getAlias(), status);
  if (U_FAILURE(status) != 0) throw Error("the text is not valid {}", printable(encoding));
  std::string result;
  return text.toUTF8String(result);
}

std::optional<char> hex_escape_at(std::string_view text) {
  unsigned char byte = 0;
  const bool is_one = text.size() >= 3 && text.front() == 'x' &&
                      std::from_chars(&text[1], &text[1] + 2, byte, 16).ptr == &text[1] + 2;
  return is_one ? std::optional(static_cast<char>(byte)) : std::nullopt;
}

std::optional<std::string_view> parameter_of(std::string_view header, std::string_view name) {
  for (const auto part : split(header, ';')) {
    const auto sign = part.find('=');
    if (sign == std::string_view::npos || lower_ascii(trim(part.substr(0, sign))) != name) continue;
    const auto value = trim(part.substr(sign + 1));
    const bool is_quoted = value.size() >= 2 && value.starts_with('"') && value.ends_with('"');
    return is_quoted ? value.substr(1, value.size() - 2) : value;
  }
  return std::nullopt;
}

std::string backslashed(std::string_view text) {
  return replace_all(replace_all(std::string(text), "\\", "\\\\"), "\"", "\\\"");
}

std::string decode_text(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) return std::string(bytes.substr(3));
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    return transcode(bytes, "UTF-32");
  }
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
    return transcode(bytes, "UTF-16");
  }
  // Without a mark, UTF-16 shows by the zero halves of its first two characters.
  if (bytes.size() >= 4 && (bytes[0] == 0) == (bytes[2] == 0) &&
      (bytes[1] == 0) == (bytes[3] == 0) && (bytes[0] == 0) != (bytes[1] == 0)) {
    return transcode(bytes, bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE");
  }
  return std::string(bytes);
}

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    const auto end = static_cast<std::size_t>(
        std::ranges::find_if(text, [](char c) { return c == '\r' || c == '\n'; }) - text.begin());
    lines.push_back(text.substr(0, end));
    text.remove_prefix(end);
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
  }
  return lines;
}

std::size_t index_of_name(std::span<const std::string_view> choices, std::string_view text) {
  auto found = std::ranges::find(choices, text);
  if (found == choices.end())
    found = std::ranges::find(choices, lower_ascii(trim(text)), lower_ascii);
  if (found == choices.end()) {
    throw Error("{} is not one of {}", quote(text), join({choices.begin(), choices.end()}, ", "));
  }
  return found - choices.begin();
}

}  // namespace gaards
