#include "services/core/identity/password_rules.hpp"

#include <algorithm>
#include <set>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::identity {
namespace {

constexpr std::size_t shortest_word = 4;
constexpr std::size_t longest_word = 32;
constexpr std::size_t fewest_different = 5;
constexpr std::string_view small_letters = "abcdefghijklmnopqrstuvwxyz";

bool holds_word(std::string_view text, const std::vector<std::string>& dictionary) {
  for (; text.size() >= shortest_word; text.remove_prefix(1)) {
    for (auto size = shortest_word; size <= std::min(text.size(), longest_word); ++size) {
      if (std::binary_search(dictionary.begin(), dictionary.end(), text.substr(0, size)))
        return true;
    }
  }
  return false;
}

}  // namespace

void check_password(const Secret& password, const std::string& user_id,
                    const PasswordRules& rules) {
  const auto& text = password.reveal();
  const auto length = static_cast<int>(count_characters(text));
  if (length < rules.shortest || length > rules.longest) {
    throw Error("the password must have {} to {} characters", rules.shortest, rules.longest);
  }
  if (has_controls(text)) throw Error("the password may not hold control characters");
  const Secret folded(fold(text));
  if (folded.reveal() == fold(user_id)) throw Error("the password may not be the user id");
  if (std::set(text.begin(), text.end()).size() < fewest_different) {
    throw Error("the password must have at least {} different characters", fewest_different);
  }
  for (const auto kind :
       names(small_letters, "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "0123456789", password_symbols)) {
    if (rules.mixed_characters && text.find_first_of(kind) == std::string::npos) {
      throw Error("the password must have a small letter, a capital, a digit and one of {}",
                  password_symbols);
    }
  }
  const Secret reversed(std::string(folded.reveal().rbegin(), folded.reveal().rend()));
  if (holds_word(folded.reveal(), rules.dictionary) ||
      holds_word(reversed.reveal(), rules.dictionary)) {
    throw Error(
        "the password may not hold a dictionary word of {} or more letters, forwards or backwards",
        shortest_word);
  }
}

std::string describe(const PasswordRules& rules) {
  return fmt::format(
      "A password has {} to {} characters, at least {} of them different.{}{}", rules.shortest,
      rules.longest, fewest_different,
      rules.mixed_characters ? " It needs a small letter, a capital, a digit and a symbol." : "",
      rules.dictionary.empty() ? "" : " It may hold no dictionary word, forwards or backwards.");
}

std::vector<std::string> read_dictionary(std::string_view bytes) {
  const auto text = lower_ascii(decode_text(bytes));
  std::set<std::string_view> words;
  for (const auto line : lines_of(text)) {
    const auto word = trim(line);
    if (word.size() >= shortest_word &&
        word.find_first_not_of(small_letters) == std::string_view::npos)
      words.insert(word);
  }
  return {words.begin(), words.end()};
}

}  // namespace gaards::identity
