#include "services/sso/sign_on.hpp"

#include "gsi/base/bytes.hpp"
#include "services/core/identity/registry.hpp"

namespace gaards::sso {
namespace {

std::unique_ptr<Plugin> plugin_named(const std::string& name, const Neighbours& neighbours,
                                     const Settings& settings) {
  if (name == "local") return local_plugin(neighbours.dorian, settings);
  if (name == "ldap") return ldap_plugin(neighbours, settings);
  if (name == "grouper") return grouper_plugin(*neighbours.grouper, settings);
  if (name == "credentials") return credentials_plugin(neighbours.dorian, settings);
  if (name == "gridmap") return grid_map_plugin(neighbours, settings);
  return program_plugin(name, settings.programs.at(name));
}

std::vector<Stack::Named> plugins_of(const Neighbours& neighbours, const Settings& settings) {
  std::vector<Stack::Named> plugins;
  plugins.reserve(settings.plugins.size());
  for (const auto& name : settings.plugins)
    plugins.push_back({name, plugin_named(name, neighbours, settings)});
  return plugins;
}

}  // namespace

SignOn::SignOn(const Neighbours& neighbours, const federation::Core& federation,
               Settings its_settings)
    : settings(std::move(its_settings)),
      cookie_key(hmac_sha256(neighbours.dorian.core.installation.sealing_key, "session cookies")),
      trail(neighbours.dorian.core.store, neighbours.dorian.core.clock, "sso"),
      outbox(neighbours.dorian.core.store, neighbours.dorian.core.clock, settings.mail,
             neighbours.dorian.core.installation.sealing_key),
      stack(neighbours.dorian.core.store, trail, plugins_of(neighbours, settings)),
      sessions(neighbours.dorian.core, settings, stack, trail),
      commands(neighbours.dorian.core, stack, sessions),
      institutions(federation, trail, settings.metadata),
      resets(neighbours.dorian.core, settings, stack, trail, outbox, federation.origin) {
  stack.install();
}

void SignOn::tidy() {
  stack.run_pending();
  sessions.tidy();
  institutions.tidy();
  resets.tidy();
}

}  // namespace gaards::sso
