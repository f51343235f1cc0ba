#include "gsi/command/manual.hpp"

#include <memory>

#include "gsi/base/text.hpp"
#include "gsi/command/output.hpp"

namespace gaards::command {
namespace {

std::string roff(const std::string& text) {
  const auto escaped =
      replace_all(replace_all(replace_all(text, "\\", "\\e"), "-", "\\-"), "'", "\\(aq");
  return "\\&" + replace_all(escaped, "\n", "\n\\&") + "\n";
}

std::string bare_synopsis(const Option& option) {
  return option.synopsis.substr(option.synopsis.starts_with('!') ? 1 : 0);
}

std::string roff_details(const Options& options, const std::string& example) {
  std::string text;
  for (const auto& option : options) {
    text += ".TP\n.B " + roff(bare_synopsis(option)) +
            roff(option.help + (option.synopsis.starts_with('!') ? " (required)" : ""));
  }
  return example.empty() ? text : text + ".PP\n.RS\n.EX\n" + roff(example) + ".EE\n.RE\n";
}

std::string manual_page(const Program& program, int section) {
  auto text = fmt::format(
      ".TH {0} {1} \"\" \"GAARDS for C++ " GAARDS_VERSION
      "\"\n.ad l\n.SH NAME\n{0} \\- {2}"
      ".SH SYNOPSIS\n.B {0}\n[OPTIONS] COMMAND [ARGUMENTS]\n.SH DESCRIPTION\n{3}{4}.SH COMMANDS\n",
      program.name, section, roff(program.summary.substr(0, program.summary.find(". "))),
      roff(program.summary), roff_details(program.options, program.example));
  for (const auto& command : program.commands) {
    text += ".SS " + roff(program.name + " " + command.words) + roff(command.summary + ".") +
            roff_details(command.options, command.example);
  }
  return text +
         ".SH EXIT STATUS\n0 for success, 1 for a failure or a \\(lqno\\(rq, and 2 for a wrong "
         "command line.\n"
         ".SH SEE ALSO\n.I /usr/share/doc/gaards/README.md\n";
}

std::string flags_of(const Options& options) {
  std::string flags;
  for (const auto& option : options) {
    const auto synopsis = bare_synopsis(option);
    if (synopsis.starts_with("--")) flags += " " + synopsis.substr(0, synopsis.find(' '));
  }
  return flags;
}

// Where it offers nothing, bash completes a file's name.
std::string bash_completion(const Program& program) {
  std::map<std::string, std::string> offers;
  for (const auto& command : program.commands) {
    const auto path = " " + command.words;
    offers[path.substr(0, path.rfind(' '))] += path.substr(path.rfind(' '));
    offers[path] += flags_of(command.options);
  }
  std::string table;
  for (const auto& [path, words] : offers) table += fmt::format("    ['.{}']='{}'\n", path, words);
  return fmt::format(R"(_{0}() {{
  local -A offers=(
{1}  )
  local word path=. typed=${{COMP_WORDS[COMP_CWORD]}}
  for word in "${{COMP_WORDS[@]:1:COMP_CWORD-1}}"; do
    if [[ ${{offers["$path $word"]+known}} ]]; then path+=" $word"; fi
  done
  COMPREPLY=()
  for word in ${{offers[$path]}}{2} --help; do
    if [[ $word == "$typed"* && ($word != -* || $typed == -*) ]]; then COMPREPLY+=("$word"); fi
  done
}}
complete -o default -F _{0} {0}
)",
                     program.name, table, flags_of(program.options));
}

}  // namespace

Program with_manual(Program program, int section) {
  const auto described = std::make_shared<Program>(program);
  const auto add = [&](const Command& command, const std::function<std::string()>& text) {
    described->commands.push_back(command);
    program.commands.emplace_back(command).run = [text](const Arguments&) { print(text()); };
  };
  add({"manual", "Print the manual page", program.name + " manual | man -l -"},
      [described, section] { return manual_page(*described, section); });
  add({"completion", "Print the completion for bash", "source <(" + program.name + " completion)"},
      [described] { return bash_completion(*described); });
  return program;
}

}  // namespace gaards::command
