#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <span>

#include "gsi/base/text.hpp"
#include "gsi/command/command.hpp"
#include "gsi/command/output.hpp"

namespace gaards::command {
namespace {

struct Declared {
  std::string name;
  const CLI::Option* option;
};

Declared declare(CLI::App& app, const Option& option) {
  std::string_view synopsis = option.synopsis;
  const bool is_named = synopsis.find("--") <= 1;
  const bool required = is_named ? synopsis.starts_with('!') : !synopsis.starts_with('[');
  if (synopsis.starts_with('!') || synopsis.starts_with('[')) synopsis.remove_prefix(1);
  if (synopsis.ends_with(']')) synopsis.remove_suffix(1);
  const bool repeats = synopsis.ends_with("...");
  if (repeats) synopsis.remove_suffix(3);
  const auto words = split(synopsis, ' ');
  const std::string name(words.front());
  if (is_named && words.size() == 1) return {name, app.add_flag(name)->description(option.help)};

  auto* added = app.add_option(name)->description(option.help)->required(required);
  added->type_name(is_named ? std::string(words.back()) : "");
  if (repeats && is_named) added->take_all();
  if (repeats && !is_named) added->expected(1, -1)->allow_extra_args();
  return {name, added};
}

/// A command line's tree of commands, and what each declares.
class Parser {
 public:
  explicit Parser(const Program& program)
      : program_(program), root_(program.summary, program.name) {
    root_.set_version_flag("--version", program.name + " " GAARDS_VERSION);
    root_.get_formatter()->column_width(32);
    root_.fallthrough();
    describe(root_, program.example, program.options, true);
    for (const auto& command : program.commands) {
      auto* parent = &root_;
      const auto words = split(command.words, ' ');
      for (std::size_t i = 0; i + 1 < words.size(); ++i)
        parent = parent->get_subcommand(std::string(words[i]));
      auto* app = parent->add_subcommand(std::string(words.back()), command.summary);
      describe(*app, command.example, command.options, !command.run);
      if (command.run) runnable_.emplace_back(app, &command);
    }
  }

  /// Throws Exit after printing help, or what is wrong.
  const Command& parse(int argc, const char* const* argv) {
    try {
      root_.parse(argc, argv);
    } catch (const CLI::ExtrasError&) {
      suggest_command({argv + 1, argv + argc});
      // What is left over may be a password, typed where none is taken, so it is not repeated.
      warn(fmt::format(
          "{0}: an argument is unknown or too many; see {1} --help. Passwords are never "
          "given on the command line.",
          root_.get_name(), words_given()));
      throw Exit{2};
    } catch (const CLI::ParseError& problem) {
      if (problem.get_exit_code() == 0) throw Exit{root_.exit(problem)};
      suggest_command({argv + 1, argv + argc});
      warn(fmt::format("{}: {}; see {} --help", root_.get_name(), problem.what(), words_given()));
      throw Exit{2};
    }
    for (const auto& [app, command] : runnable_) {
      if (app->parsed()) return *command;
    }
    throw Exit{2};
  }

  Arguments arguments() const {
    Arguments arguments;
    for (const auto& [name, option] : declared_) {
      if (option->count() > 0) arguments.given[name] = option->results();
    }
    return arguments;
  }

 private:
  void describe(CLI::App& app, const std::string& example, const Options& options,
                bool has_commands) {
    app.require_subcommand(has_commands ? 1 : 0);
    app.footer(example.empty() ? "" : "Example:\n  " + replace_all(example, "\n", "\n  "));
    for (const auto& option : options) declared_.push_back(declare(app, option));
  }

  /// Throws Exit if a word where a command's should be is nearly one. That word is not repeated.
  void suggest_command(std::span<const char* const> typed) const {
    if (std::ranges::any_of(runnable_, [](const auto& each) { return each.first->parsed(); }))
      return;
    const auto reached = words_given();
    std::pair<std::size_t, std::size_t> least{SIZE_MAX, 0};
    std::string nearest;
    for (const auto& command : program_.commands) {
      const auto whole = program_.name + " " + command.words;
      const auto last = std::string_view(whole).substr(whole.rfind(' ') + 1);
      const bool is_next = whole == fmt::format("{} {}", reached, last);
      for (std::size_t place = 0; place < typed.size(); ++place) {
        const std::string_view word = typed[place];
        if (word.starts_with('-') || std::ranges::count(split(reached, ' '), word) > 0) continue;
        const auto distance = word.size() > 2 && last.starts_with(word)
                                  ? std::min<std::size_t>(1, last.size() - word.size())
                                  : edit_distance(lower_ascii(word), last);
        // An earlier word comes first. A command from elsewhere must be spelt right.
        const std::pair<std::size_t, std::size_t> rank{place, is_next ? distance : 4};
        if (distance <= (is_next ? std::min<std::size_t>(3, (last.size() + 2) / 3) : 0) &&
            rank < least)
          std::tie(least, nearest) = std::pair(rank, whole);
      }
    }
    if (nearest.empty()) return;
    warn(fmt::format("{}: there is no such command. Did you mean: {}", program_.name, nearest));
    throw Exit{2};
  }

  std::string words_given() const {
    auto words = root_.get_name();
    for (auto below = root_.get_subcommands(); !below.empty();
         below = below.front()->get_subcommands()) {
      words += " " + below.front()->get_name();
    }
    return words;
  }

  const Program& program_;
  CLI::App root_;
  std::vector<Declared> declared_;
  std::vector<std::pair<const CLI::App*, const Command*>> runnable_;
};

void report(const Program& program, const Arguments& arguments, const Error& error) {
  const auto* fault = dynamic_cast<const Fault*>(&error);
  const auto advice = program.advise ? program.advise(error, arguments) : "";
  warn(fmt::format("{}: {}", program.name, error.what()));
  if (!advice.empty()) warn(advice);
  if (!arguments.has("--json")) return;
  Output(arguments).record(
      {{"error", error.what()},
       {"fault", fault == nullptr ? Value() : Value(fault->type().name)},
       {"code", error.reason().code.empty() ? Value() : Value(error.reason().code)},
       {"advice", advice}});
}

}  // namespace

int run(const Program& program, int argc, const char* const* argv) {
  Arguments arguments;
  try {
    Parser parser(program);
    const auto& command = parser.parse(argc, argv);
    arguments = parser.arguments();
    command.run(arguments);
    return 0;
  } catch (const Exit& exit) {
    return exit.status;
  } catch (const Error& error) {
    report(program, arguments, error);
  } catch (const std::exception& error) {
    report(program, arguments, Error("{}", error.what()));
  }
  return 1;
}

}  // namespace gaards::command
