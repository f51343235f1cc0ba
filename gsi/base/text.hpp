#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gaards {

std::string_view trim(std::string_view text);
inline bool is_blank(std::string_view text) { return trim(text).empty(); }
std::string lower_ascii(std::string_view text);
std::string upper_ascii(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);
std::string replace_all(std::string text, std::string_view old, std::string_view replacement);

/// A whole decimal number and nothing else.
std::optional<std::int64_t> parse_integer(std::string_view text);

bool is_utf8(std::string_view text);
bool is_ascii(std::string_view text);
bool is_printable_ascii(std::string_view text);
std::size_t count_characters(std::string_view utf8);

/// Whether there is a control character, or an invisible one that steers how text is drawn.
bool has_controls(std::string_view utf8);

/// The form in which two names that a person would take for one are equal: case, compatibility
/// characters and runs of spaces are evened out.
std::string fold(std::string_view utf8);

/// As fold, and without accents, for a search.
std::string without_accents(std::string_view utf8);

/// Unicode NFKC, so that a password typed on another keyboard is the same password.
std::string normalise(std::string_view utf8);

/// SQL's LIKE '%pattern%' on folded text: `%` stands for any run and `_` for one character.
bool matches_like(std::string_view text, std::string_view pattern);

/// How many bytes must be added, dropped, changed or swapped with the next to make one of the
/// other.
std::size_t edit_distance(std::string_view one, std::string_view other);

/// Text that is safe on one line of a log or a terminal: controls and stray bytes become \xNN.
std::string printable(std::string_view text);

/// As printable, in quotes, and cut short if it is too long for a message.
std::string quote(std::string_view text);

/// The byte that text such as "xC3", which follows a backslash, stands for.
std::optional<char> hex_escape_at(std::string_view text);
/// With a backslash before each backslash and double quote, as TOML, JSON and Prometheus want.
std::string backslashed(std::string_view text);

/// UTF-8 from a file as people save it: with a byte-order mark, or as UTF-16 or UTF-32.
/// Other bytes pass unchanged.
std::string decode_text(std::string_view bytes);

/// UTF-8 from the named encoding. Throws if it is unknown or the bytes do not fit it.
std::string transcode(std::string_view bytes, const std::string& encoding);

/// The value of `name` in a header such as "text/xml; charset=utf-8", without its quotes.
std::optional<std::string_view> parameter_of(std::string_view header, std::string_view name);
/// The lines of a text, whether they end in LF, CRLF or CR.
std::vector<std::string_view> lines_of(std::string_view text);

}  // namespace gaards
