#include "services/sso/module.hpp"

#include <unistd.h>

#include "services/authn/authenticator.hpp"
#include "services/core/identity/registry.hpp"
#include "services/grouper/registry.hpp"
#include "services/sso/browser.hpp"
#include "services/sso/upgrade.hpp"

namespace gaards::sso {
namespace {

void open(Host& host) {
  if (!host.settings.hosts("sso")) return host.site().mount(handler_path, handler_page(nullptr));
  auto& sign_on = host.parts.add<SignOn>(
      Neighbours{host.parts.get<identity::Registry>(), host.parts.find<grouper::Registry>(),
                 host.parts.find<authn::Authenticator>()},
      host.parts.get<federation::Core>(), host.settings.of<Settings>());
  host.serve(service_of(sign_on));
  host.site().mount(handler_path, handler_page(&sign_on));
  host.site().mount(reset_path, reset_page(sign_on));
  host.site().mount(login_path, login_page(sign_on));
  host.site().offer(std::string(container::assets_path), container::asset);
}

void start(Host& host) {
  auto* sign_on = host.parts.find<SignOn>();
  if (sign_on == nullptr) return;
  const auto& settings = sign_on->settings;
  host.start_shared_job("ending sessions and retrying plugins", settings.retry,
                        [sign_on] { sign_on->tidy(); });
  host.start_job("refreshing plugins", Duration(2), [sign_on] { sign_on->stack.refresh(); });
  if (std::ranges::count(settings.plugins, "ldap") > 0)
    host.start_shared_job("checking sessions against the directory", settings.directory_check,
                          [sign_on] { sign_on->sessions.check_users(); });
  if (settings.mail.url.empty()) return;
  auto& mailing = host.start_shared_job("sending mail", Duration(1),
                                        [sign_on] { sign_on->resets.send_links(); });
  auto& linking = host.start_job("making links", std::chrono::hours(1), [sign_on, &mailing] {
    sign_on->resets.make_links();
    mailing.wake();
  });
  sign_on->resets.on_request = [&linking] { linking.wake(); };
}

void stop(Host& host) {
  try {
    if (auto* sign_on = host.parts.find<SignOn>()) sign_on->resets.make_links();
  } catch (const std::exception& error) {
    log::write(log::Level::error, "the last requests for a link are lost: {}", error.what());
  }
}

std::string check_programs(Deployment& deployment) {
  const auto& programs = deployment.settings.of<Settings>().programs;
  for (const auto& [name, program] : programs) {
    const auto& path = program.command.at(0);
    if (::access(path.c_str(), X_OK) != 0)
      throw Error("cannot run {}: {}", path, system_message(errno));
  }
  return fmt::format("{} can be run.", programs.size());
}

std::vector<std::string> dangling_groups(Deployment& deployment) {
  if (!deployment.settings.hosts("grouper")) return {};
  grouper::Registry unserved(deployment.store, deployment.clock,
                             deployment.settings.of<grouper::Settings>());
  auto* served = deployment.parts.find<grouper::Registry>();
  std::vector<std::string> problems;
  for (const auto& mapping : deployment.settings.of<Settings>().grid_map.accounts) {
    const auto is_there = [&](grouper::View& view) {
      return view.graph.group_named(mapping.first) != nullptr;
    };
    if (!(served == nullptr ? unserved : *served).ask(grouper::Registry::system(), is_there))
      problems.push_back(dangling("sso.gridmap.accounts", mapping.first, "group"));
  }
  return problems;
}

}  // namespace

Module as_module() {
  return {.name = "sso",
          .ports = {sso_port},
          .needs = {"dorian"},
          .read_settings = read_settings,
          .open = open,
          .start = start,
          .stop = stop,
          .runs_unhosted = true,
          .upgrade =
              [](store::Transaction& txn, std::int64_t from) {
                if (from == 1) move_secrets_to_core(txn);
              },
          .check_title = "site programs",
          .check = check_programs,
          .dangling_names = dangling_groups};
}

}  // namespace gaards::sso
