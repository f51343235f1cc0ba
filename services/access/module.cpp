#include "services/access/module.hpp"

#include "gsi/base/files.hpp"
#include "services/access/administration.hpp"
#include "services/access/service.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/registry.hpp"
#include "services/sso/sign_on.hpp"
#include "services/vo/administration.hpp"
#include "services/vo/release.hpp"

namespace gaards::access {
namespace {

void read_settings(const Section& file, SharedSettings& all) {
  const auto section = file.section("access");
  auto& own = all.of_modules.add<Settings>();
  section.choice("audit", own.audit);
  section.with_text("grid_mapfile", [&](const std::string& path) {
    own.grid_mapfile = resolve_path(all.home, path);
  });
  section.with_texts("other_vos", [&](const std::string& pair) {
    const auto at = pair.find('=');
    if (at == std::string::npos)
      throw Error("{} must be a name, = and its attribute authority's certificate", quote(pair));
    const auto path = resolve_path(all.home, pair.substr(at + 1));
    const auto bytes = read_file(path);
    own.other_vos[pair.substr(0, at)] =
        in_context(path, [&] { return x509::Certificate::parse(bytes); });
  });
}

Sources sources_of(const Host& host) {
  const auto& others = host.settings.of<Settings>().other_vos;
  const auto* own = host.parts.find<vo::Core>();
  return {host.parts.get<grouper::MembershipResolver>(), host.settings.of<Settings>().grid_mapfile,
          [&others, own](const std::string& name) {
            return others.contains(name) || (own != nullptr && exists(*own, name));
          },
          [&host, &others, own](const std::string& name, const x509::Certificate& holder) {
            return (others.contains(name) ? saml::membership_in(holder, others.at(name),
                                                                host.profile, host.clock.now())
                                          : membership_of(*own, name, holder))
                .attributes;
          }};
}

void open(Host& host) {
  auto* people = host.parts.find<identity::Registry>();
  const auto* sign_on = host.parts.find<sso::SignOn>();
  const auto objection_to = [people](const GridIdentity& identity) -> std::optional<std::string> {
    if (people == nullptr) return std::nullopt;
    return people->core.store.read([&](const store::Reader& reader) {
      return people->core.standing(reader, identity).objection();
    });
  };
  const auto holder_of = [sign_on](const Caller& caller, const Secret& token) {
    if (sign_on == nullptr) throw Error("This server does not host single sign-on.");
    return sign_on->sessions.resume({caller, "access decisions"}, token).identity;
  };
  const auto sources = sources_of(host);
  const bool is_slow =
      sources.groups.asks_others() || (sign_on != nullptr && sign_on->stack.slows_resuming());
  const auto& decider = host.parts.add<Decider>(Decider::Parts{host.store, host.clock, sources,
                                                               host.settings.of<Settings>(),
                                                               objection_to, holder_of, is_slow});
  set_up(decider, host.store.read([](const store::Reader& reader) {
    return identity::federation_admins.holders(reader);
  }));
  if (people != nullptr)
    people->core.other_services.push_back({"access decisions", administrators});
  host.serve(service_of(decider));
}

void appoint(Deployment& deployment, const GridIdentity& administrator) {
  deployment.store.write([&](store::Transaction& txn) { reappoint(txn, administrator); });
}

}  // namespace

Module as_module() {
  return {.name = "access",
          .ports = {access_port},
          .read_settings = read_settings,
          .open = open,
          .appoint = appoint};
}

}  // namespace gaards::access
