#include "services/federation/module.hpp"

#include "services/core/identity/federations.hpp"
#include "services/federation/federations.hpp"
#include "services/federation/group_rules.hpp"
#include "services/federation/providers.hpp"
#include "services/grouper/registry.hpp"
#include "services/platform/fetcher.hpp"

namespace gaards::federation {
namespace {

void read_settings(const Section& file, SharedSettings& all) {
  const auto section = file.section("federation");
  auto& own = all.of_modules.add<Settings>();
  section.duration("refresh", own.refresh, Duration(1), std::chrono::days(7));
  section.duration("timeout", own.timeout, Duration(1), std::chrono::minutes(1));
  section.duration("download_time", own.download_time, Duration(1), std::chrono::hours(1));
  all.read_path(section, "ca_file", own.ca_file);
}

void open(Host& host) {
  if (!host.settings.hosts("dorian")) return;
  const auto& settings = host.settings.of<Settings>();
  const auto& core = host.parts.add<Core>(
      Core{host.parts.get<identity::Registry>(), host.parts.find<grouper::Registry>(),
           host.parts.add<Fetcher>(settings.ca_file, settings.timeout), settings,
           host.settings.origin()});
  host.serve(service_of(core));
  auto& people = core.dorian.core;
  people.fetch_entity = [&core](const std::string& id) { query_entity(core, id); };
  if (core.groups != nullptr)
    people.on_login = [&core](const GridIdentity& identity, const identity::Proof& proof) {
      apply_group_rules(core, identity, proof);
    };
}

void start(Host& host) {
  const auto* core = host.parts.find<Core>();
  if (core == nullptr) return;
  host.start_shared_job("refreshing metadata", core->settings.refresh, [core] {
    refresh_federations(*core);
    refresh_providers(*core);
  });
}

void expose(Host& host, container::Exposition& /*out*/, container::Expiries& expiries) {
  for (const auto& each : host.store.read(identity::federations)) {
    if (each.valid_until) expiries.add("federation", each.name, *each.valid_until);
  }
}

}  // namespace

// It has no name, so that it comes with Dorian whatever server.services lists.
Module as_module() {
  return {.ports = {federation_port},
          .read_settings = read_settings,
          .open = open,
          .start = start,
          .expose = expose};
}

}  // namespace gaards::federation
