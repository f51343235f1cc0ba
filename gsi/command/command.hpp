#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/time.hpp"

namespace gaards::command {

/// An argument, written as a synopsis would have it:
///
///     USER   [USER]   USER...   [USER...]            positional
///     --flag   --key VALUE   --key VALUE...          optional; the last may be repeated
///     !--key VALUE                                   required
struct Option {
  std::string synopsis;
  std::string help;
  /// For the program's own use: what sort of thing its values name.
  std::string_view sort;

  /// As Arguments knows it.
  std::string name() const;
};

using Options = std::vector<Option>;
Options operator+(Options first, const Options& second);

/// What was given, by the first word of each synopsis: "USER" or "--key".
class Arguments {
 public:
  std::map<std::string, std::vector<std::string>> given;

  bool has(const std::string& name) const { return !list(name).empty(); }
  const std::vector<std::string>& list(const std::string& name) const;
  std::optional<std::string> maybe(const std::string& name) const;
  std::string text(const std::string& name, const std::string& otherwise = "") const;

  // These throw an Error that names the argument.
  std::optional<std::int64_t> number(const std::string& name, std::int64_t least = 0,
                                     std::int64_t most = INT64_MAX) const;
  std::optional<Duration> duration(const std::string& name) const;
  std::optional<Time> time(const std::string& name) const;

  template <NamedEnum E>
  std::optional<E> choice(const std::string& name) const {
    if (!has(name)) return std::nullopt;
    return in_context(name, [&] { return parse_enum<E>(text(name)); });
  }
};

/// What a command throws to end with this status, having said all that there is to say.
struct Exit {
  int status = 1;
};

inline const Option yes_option{"--yes", "Do not ask first"};

/// At a terminal, and without --yes, says what will happen and throws Exit unless she agrees. A
/// command whose input or output is redirected is not asked.
void confirm(const Arguments& given, std::string_view consequence);

struct Command {
  std::string words;  ///< "user approve"
  std::string summary;
  std::string example;
  Options options;

  /// Without one, the entry only introduces the commands below it.
  std::function<void(const Arguments&)> run;
};

struct Program {
  std::string name;
  std::string summary;
  std::string example;
  Options options;  ///< Accepted before and after the command's words.
  std::vector<Command> commands;

  /// What to try after a failure, or nothing.
  std::function<std::string(const Error&, const Arguments&)> advise;
};

/// Returns the exit status: 0, 1 for a failure or a "no", and 2 for a wrong command line.
int run(const Program& program, int argc, const char* const* argv);

}  // namespace gaards::command
