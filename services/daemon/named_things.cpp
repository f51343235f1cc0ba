#include "services/daemon/named_things.hpp"

#include "gsi/base/text.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/records.hpp"
#include "services/grouper/registry.hpp"
#include "services/gts/records.hpp"

namespace gaards::daemon {

std::vector<std::string> dangling_names(Home& home, grouper::Registry* groups) {
  const auto& settings = home.settings;
  std::vector<std::string> problems;
  const auto note = [&](std::string_view key, const std::string& name, std::string_view kind) {
    problems.push_back(fmt::format("{} names {}, and there is no such {}", key, quote(name), kind));
  };
  home.store.read([&](const store::Reader& reader) {
    problems.clear();
    const auto& level = settings.trust.gts_level;
    if (settings.trust.gts == local_gts && !level.empty() &&
        !gts::tables::levels.has(reader, fold(level)))
      note("trust.gts_level", level, "trust level");
    for (const auto& name : settings.dorian.key_bound_idps) {
      if (!identity::provider_named(reader, name))
        note("dorian.key_bound_idps", name, "identity provider");
    }
  });
  for (const auto& mapping : settings.sso.grid_map.accounts) {
    const auto is_there = [&](grouper::View& view) {
      return view.graph.group_named(mapping.first) != nullptr;
    };
    if (groups != nullptr && !groups->ask(grouper::Registry::system(), is_there))
      note("sso.gridmap.accounts", mapping.first, "group");
  }
  return problems;
}

}  // namespace gaards::daemon
