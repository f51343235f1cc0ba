#include "services/audit/module.hpp"

#include "services/audit/service.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/registry.hpp"

namespace gaards::audit {
namespace {

struct Settings {
  std::optional<std::vector<std::string>> readers;  ///< Unset, the federation's administrators.
};

void read_settings(const Section& file, SharedSettings& all) {
  auto& own = all.of_modules.add<Settings>();
  if (const auto section = file.section("audit"); section.has("readers"))
    read_identities(section, "readers", own.readers.emplace());
}

void open(Host& host) {
  const auto is_reader = [&host](const GridIdentity& identity) {
    if (const auto& named = host.settings.of<Settings>().readers)
      return std::ranges::count(*named, identity.str()) > 0;
    return host.store.read([&](const store::Reader& reader) {
      return identity::federation_admins.has(reader, identity);
    });
  };
  const auto* dorian = host.parts.find<identity::Registry>();
  host.serve(service_of(host.parts.add<Oversight>(
      Oversight{host.store, is_reader, dorian == nullptr ? nullptr : &dorian->core})));
}

}  // namespace

Module as_module() { return {.ports = {audit_port}, .read_settings = read_settings, .open = open}; }

}  // namespace gaards::audit
