#include "services/grouper/module.hpp"

#include "model/common/url.hpp"
#include "services/core/identity/registry.hpp"
#include "services/grouper/exposure.hpp"
#include "services/grouper/membership_resolver.hpp"
#include "services/grouper/registry.hpp"
#include "services/platform/outbound.hpp"

namespace gaards::grouper {
namespace {

void read_settings(const Section& file, SharedSettings& all) {
  const auto section = file.section("grouper");
  auto& own = all.of_modules.add<Settings>();
  auto& granted = own.granted_to_everyone;
  section.choices("granted_to_everyone", granted);
  std::ranges::sort(granted);
  if (std::ranges::adjacent_find(granted) != granted.end() ||
      (!granted.empty() && granted.back() >= Privilege::create))
    section.refuse("granted_to_everyone", "must list privileges on groups, each once");
  section.number("longest_listing", own.longest_listing, 1, 10'000'000);
  section.texts("other_services", own.other_services, check_https);
  section.number("most_paths", own.most_paths, 1, 10'000'000);
}

void open_service(Host& host) {
  auto& registry = host.parts.add<Registry>(host.store, host.clock, host.settings.of<Settings>());
  registry.tidy();
  if (auto* people = host.parts.find<identity::Registry>())
    people->core.other_services.push_back({"Grid Grouper", [&](const store::Reader& reader) {
                                             return registry.administrators(reader);
                                           }});
  host.serve(standard_service(registry));
  host.serve(extension_service(registry));
}

// Other services may ask about the groups of other servers, where this one has none.
void open(Host& host) {
  if (host.settings.hosts("grouper")) open_service(host);
  const auto security = [&outbound = host.parts.get<Outbound>()] {
    auto made = outbound.as_this_server();
    made.timeout = std::chrono::seconds(5);
    return made;
  };
  host.parts.add<MembershipResolver>(MembershipResolver::Sources{
      host.parts.find<Registry>(), port_url(host.settings.origin(), grouper_port, false),
      host.settings.of<Settings>().other_services, security});
}

std::string check_exposure(Deployment& deployment) {
  return Registry(deployment.store, deployment.clock, deployment.settings.of<Settings>())
      .ask(Registry::system(), exposure_warning)
      .value_or("They are closed to strangers.");
}

void appoint(Deployment& deployment, const GridIdentity& administrator) {
  Registry(deployment.store, deployment.clock, deployment.settings.of<Settings>())
      .set_up(administrator);
}

}  // namespace

Module as_module() {
  return {.name = "grouper",
          .ports = {grouper_port, grouper_extension_port},
          .read_settings = read_settings,
          .open = open,
          .runs_unhosted = true,
          .tidy = [](Host& host) { host.parts.get<Registry>().tidy(); },
          .appoint = appoint,
          .check_title = "groups",
          .check = check_exposure};
}

}  // namespace gaards::grouper
