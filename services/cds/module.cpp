#include "services/cds/module.hpp"

#include "model/common/url.hpp"
#include "services/cds/management.hpp"
#include "services/cds/service.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/registry.hpp"

namespace gaards::cds {
namespace {

void read_settings(const Section& file, SharedSettings& all) {
  const auto section = file.section("cds");
  auto& own = all.of_modules.add<Settings>();
  section.number("path_length", own.path_length, 0, identity::longest_proxy_path);
  section.duration("lifetime", own.lifetime, Duration(1));
  section.number("per_owner", own.per_owner, 1, 100'000);
  section.duration("keep_expired", own.keep_expired, Duration());
}

void open(Host& host) {
  const auto& core = host.parts.add<Core>(
      Core{host.store, host.clock, host.settings.of<Settings>(), host.profile, host.sealing_key,
           host.parts.get<grouper::MembershipResolver>(),
           [&](const x509::Chain& chain) { return host.gate().judge(chain); },
           port_url(host.settings.origin(), delegated_credential_port, false)});
  set_up(core, host.store.read([](const store::Reader& reader) {
    return identity::federation_admins.holders(reader);
  }));
  host.serve(service_of(core));
  host.serve(resource_of(core));
  auto* people = host.parts.find<identity::Registry>();
  if (people == nullptr) return;
  people->core.other_services.push_back({"the delegation service (CDS)", [](const Reader& reader) {
                                           return admin_list.holders(reader);
                                         }});
  people->core.on_credentials_revoked = [&](Transaction& txn, const GridIdentity& owner,
                                            const Caller& caller) {
    suspend_all_of(core, txn, owner, caller);
  };
}

void upgrade(Transaction& txn, std::int64_t from) {
  if (from != 1) return;
  for (const auto& holder : store::Table<GridIdentity>("cds/admin/").take_all(txn))
    admin_list.add(txn, holder);
}

void appoint(Deployment& deployment, const GridIdentity& administrator) {
  deployment.store.write([&](Transaction& txn) {
    // If it has yet to start, it takes the federation's administrators when it does.
    if (!admin_list.holders(txn).empty()) admin_list.add(txn, administrator);
  });
}

}  // namespace

Module as_module() {
  return {.name = "cds",
          .ports = {cds_port, delegated_credential_port},
          .read_settings = read_settings,
          .open = open,
          .tidy = [](Host& host) { tidy(host.parts.get<Core>()); },
          .appoint = appoint,
          .upgrade = upgrade};
}

}  // namespace gaards::cds
