#include "services/migration/sql.hpp"

#include <algorithm>
#include <charconv>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::migration {
namespace {

bool is_quote(char c) { return c == '\'' || c == '"' || c == '`'; }

char unescaped(char c) {
  constexpr std::string_view letters = "0bnrtZ";
  const auto at = letters.find(c);
  return at == std::string_view::npos ? c : "\0\b\n\r\t\x1a"[at];
}

std::string bytes_of_hex(std::string_view digits) {
  std::string bytes;
  for (; !digits.empty(); digits.remove_prefix(2)) {
    unsigned char byte = 0;
    if (digits.size() < 2 ||
        std::from_chars(digits.data(), &digits[1] + 1, byte, 16).ptr != &digits[1] + 1)
      throw Error("a hexadecimal value is malformed");
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

}  // namespace

std::size_t SqlReader::line() const { return 1 + std::ranges::count(text_.substr(0, at_), '\n'); }

void SqlReader::skip_space() {
  while (at_ < text_.size()) {
    const auto rest = text_.substr(at_);
    if (static_cast<unsigned char>(rest[0]) <= ' ') {
      ++at_;
    } else if (rest.starts_with("--") || rest.starts_with('#')) {
      at_ += std::min(rest.find_first_of("\r\n"), rest.size());
    } else if (rest.starts_with("/*")) {
      const auto end = rest.find("*/", 2);
      if (end == std::string_view::npos) throw Error("it is cut short in a comment");
      at_ += end + 2;
    } else {
      return;
    }
  }
}

bool SqlReader::at_end() {
  skip_space();
  return at_ == text_.size();
}

std::string_view SqlReader::bare_word() const {
  const auto rest = text_.substr(at_);
  const auto* end = std::ranges::find_if_not(rest, [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || c == '$' || c == '-' || c == '+' || c == '.';
  });
  return rest.substr(0, end - rest.begin());
}

bool SqlReader::take(std::string_view expected) {
  if (at_end()) return false;
  const bool is_sign = expected.size() == 1;
  if (is_sign ? text_[at_] != expected[0] : lower_ascii(bare_word()) != expected) return false;
  at_ += expected.size();
  return true;
}

void SqlReader::expect(std::string_view expected) {
  if (take(expected)) return;
  throw at_end() ? Error("it is cut short") : Error("{} was expected", quote(expected));
}

std::string SqlReader::quoted() {
  const char mark = text_[at_++];
  std::string content;
  for (; at_ < text_.size(); ++at_) {
    const char c = text_[at_];
    const bool has_next = at_ + 1 < text_.size();
    if (c == '\\' && mark != '`' && has_next) {
      content += unescaped(text_[++at_]);
    } else if (c != mark) {
      content += c;
    } else if (has_next && text_[at_ + 1] == mark) {
      content += text_[++at_];
    } else {
      ++at_;
      return content;
    }
  }
  throw Error("it is cut short in a text");
}

std::string SqlReader::name() {
  if (!at_end() && is_quote(text_[at_])) return lower_ascii(quoted());
  const auto word = bare_word();
  if (word.empty()) throw Error("a name was expected");
  at_ += word.size();
  return lower_ascii(word);
}

std::optional<std::string> SqlReader::value() {
  if (at_end()) throw Error("it is cut short");
  const auto word = bare_word();
  at_ += word.size();
  // A word before a text says how it is encoded, as in _binary '...' and x'...'.
  if (!at_end() && is_quote(text_[at_]))
    return lower_ascii(word) == "x" ? bytes_of_hex(quoted()) : quoted();
  if (word.empty()) throw Error("a value was expected");
  if (lower_ascii(word) == "null") return std::nullopt;
  return word.starts_with("0x") ? bytes_of_hex(word.substr(2)) : std::string(word);
}

void SqlReader::skip_to(std::string_view signs) {
  for (std::ptrdiff_t depth = 0; !at_end();) {
    const char c = text_[at_];
    if (depth <= 0 && signs.find(c) != std::string_view::npos) return;
    if (is_quote(c)) {
      quoted();
    } else {
      depth += c == '(' ? 1 : c == ')' ? -1 : 0;
      ++at_;
    }
  }
}

}  // namespace gaards::migration
