
#include <unistd.h>
#include <iostream>
#include "gsi/base/text.hpp"
#include "gsi/command/command.hpp"
#include "gsi/command/output.hpp"

namespace gaards::command {

Options operator+(Options first, const Options& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::string Option::name() const {
  const auto start = synopsis.find_first_not_of("![");
  return synopsis.substr(start, synopsis.find_first_of(" .]") - start);
}

void confirm(const Arguments& given, std::string_view consequence) {
  if (given.has("--yes") || isatty(STDIN_FILENO) == 0 || isatty(STDOUT_FILENO) == 0) return;
  print(printable(consequence) + " Go on? [y/N] ");
  std::string answer;
  std::getline(std::cin, answer);
  if (const auto word = lower_ascii(trim(answer)); word == "y" || word == "yes") return;
  warn("Nothing was changed.");
  throw Exit{};
}

const std::vector<std::string>& Arguments::list(const std::string& name) const {
  static const std::vector<std::string> none;
  const auto found = given.find(name);
  return found == given.end() ? none : found->second;
}

std::optional<std::string> Arguments::maybe(const std::string& name) const {
  return has(name) ? std::optional(list(name).back()) : std::nullopt;
}

std::string Arguments::text(const std::string& name, const std::string& otherwise) const {
  return maybe(name).value_or(otherwise);
}

std::optional<std::int64_t> Arguments::number(const std::string& name, std::int64_t least,
                                              std::int64_t most) const {
  if (!has(name)) return std::nullopt;
  const auto value = parse_integer(text(name));
  if (!value || *value < least || *value > most) {
    throw Error("{}: {} is not a whole number from {} to {}", name, quote(text(name)), least, most);
  }
  return value;
}

std::optional<Duration> Arguments::duration(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  return in_context(name, [&] { return parse_duration(text(name)); });
}

std::optional<Time> Arguments::time(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  return in_context(name, [&] { return parse_time(text(name)); });
}

}  // namespace gaards::command
