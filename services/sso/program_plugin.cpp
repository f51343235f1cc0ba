#include <algorithm>

#include "gsi/base/text.hpp"
#include "services/platform/bulkhead.hpp"
#include "services/platform/process.hpp"
#include "services/sso/plugins.hpp"

namespace gaards::sso {
namespace {

/// A site's own program. docs/sign-on.md describes what it gets and gives.
class ProgramPlugin final : public Plugin {
 public:
  ProgramPlugin(std::string name, const ProgramSettings& settings)
      : name_(std::move(name)), settings_(settings) {}

  bool acts_outside(Hook hook) const override {
    return settings_.hooks.empty() || std::ranges::count(settings_.hooks, hook) > 0;
  }

  Details application_fields() const override { return settings_.fields; }

  void run(Step& step) override {
    const auto hook = step.event.hook;
    if (!acts_outside(hook)) return;
    auto command = settings_.command;
    command.emplace_back(name_of(hook));
    const auto [status, output] =
        bulkhead_.run([&] { return run_program(command, input_for(step), settings_.timeout); });
    if (status == 1) {
      const auto line = output.substr(0, output.find('\n'));
      const bool gives_reason = line.starts_with("reason=") && !settings_.gets_passwords;
      throw Fault(faults::permission_denied, "The plugin {} refuses {}{}", name_, name_of(hook),
                  gives_reason ? ": " + printable(line.substr(7, 200)) : ".");
    }
    if (status != 0) throw Error("it exited with {}", status);
    if (hook == Hook::login || hook == Hook::resume) take_details(output, step.details);
  }

 private:
  Secret input_for(const Step& step) const {
    const auto& event = step.event;
    std::string text;
    const auto add = [&](std::string_view name, std::string_view value) {
      text += fmt::format("{}={}\n", name, printable(value));
    };
    if (!event.user_id.empty()) add("username", event.user_id);
    if (!event.identity.empty()) add("identity", event.identity.str());
    if (!event.session_id.empty()) add("session", event.session_id.substr(0, 16));
    if (!event.group.empty()) add("group", event.group);
    if (event.hook == Hook::groupmod) add("action", name_of(event.action));
    for (const auto& [name, value] : event.details) add(name, value);
    if (!settings_.gets_passwords || !step.password) return Secret(text);
    if (step.password->reveal().find_first_of("\r\n") != std::string::npos)
      throw Fault(faults::invalid_request, "A password here cannot hold a line break.");
    return Secret(text + "password=" + step.password->reveal() + "\n");
  }

  static void take_details(std::string_view output, Details& details) {
    for (const auto line : lines_of(output)) {
      if (is_blank(line)) continue;
      const auto at = line.find('=');
      Detail detail{std::string(line.substr(0, at)), std::string(line.substr(at + 1))};
      try {
        check_detail(detail);
        if (at == std::string_view::npos) throw Error("no value");
      } catch (const Error&) {  // Its message would quote the line, which may be a password.
        throw Error("it wrote a line that is not name=value, or has a name that is reserved");
      }
      set_detail(details, std::move(detail));
    }
  }

  std::string name_;
  const ProgramSettings& settings_;
  Bulkhead bulkhead_{"the program", Bulkhead::AfterTimeout::go_on};
};

}  // namespace

std::unique_ptr<Plugin> program_plugin(const std::string& name, const ProgramSettings& settings) {
  return std::make_unique<ProgramPlugin>(name, settings);
}

}  // namespace gaards::sso
