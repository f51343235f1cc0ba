#include "services/dorian/module.hpp"

#include "clients/gts/client.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/upgrade.hpp"
#include "services/dorian/publisher.hpp"
#include "services/dorian/service.hpp"
#include "services/dorian/settings.hpp"
#include "services/gts/authorities.hpp"
#include "services/gts/gts.hpp"
#include "services/platform/outbound.hpp"

namespace gaards::dorian {
namespace {

Duration publishing_pause(const identity::Settings& settings) {
  return std::min(settings.publish_retry, settings.crl_lifetime / 3);
}

void open(Host& host) {
  auto& people = host.parts.get<identity::Registry>();
  host.serve(standard_service(people));
  host.serve(extension_service(people));
  host.site().offer(std::string(downloads_path),
                    [&](std::string_view name) { return download(people, name); });
  auto* gts = host.parts.find<gts::Gts>();
  if (gts == nullptr) return;
  const auto deliver = [gts](const auto& name, const auto& crl) {
    gts::deliver_crl(gts->core, name, crl);
  };
  auto& local = host.parts.add<Publisher>(
      people.core,
      CrlDestination{gts->core.settings.url, deliver, publishing_pause(people.core.settings)});
  gts->anchors.renew_own_crls = [&local] { local.publish(); };
  local.publish();
}

// The GTS in this process has the new CRL before the revoking call is answered. Each other one has
// a thread of its own, so that one that is down delays no other.
void start(Host& host) {
  auto& core = host.parts.get<identity::Registry>().core;
  const auto keep_current = [&](const std::string& url, std::function<void()> publish) {
    const auto name = "publishing CRLs to " + url;
    return &host.start_job(name, publishing_pause(core.settings),
                           [&host, name, publish = std::move(publish)] {
                             // It waits for its turn, since another node's run may have begun
                             // before a revocation here.
                             const auto claim = host.store.claim(name);
                             publish();
                           });
  };
  const auto& trust_settings = host.settings.of<gts::Settings>();
  auto* local = host.parts.find<Publisher>();
  if (local != nullptr) keep_current(trust_settings.url, [local] { local->publish(); });
  std::vector<Job*> remote;
  for (const auto& url : core.settings.publish_to) {
    const auto send = [&host, &url, &trust_settings](const auto& name, const auto& crl) {
      auto security = host.parts.get<Outbound>().as_this_server();
      security.timeout = trust_settings.fetch_time;
      gts::Client(url, std::move(security)).update_crl(name, crl);
    };
    const auto publisher = std::make_shared<Publisher>(core, CrlDestination{url, send});
    remote.push_back(keep_current(url, [publisher] { publisher->publish(); }));
  }
  core.on_revocation = [local, remote] {
    for (auto* job : remote) job->wake();
    if (local != nullptr) local->publish();
  };
}

void expose(Host& host, container::Exposition& /*out*/, container::Expiries& expiries) {
  const auto& core = host.parts.get<identity::Registry>().core;
  host.store.read([&](const store::Reader& reader) {
    for (const auto& [id, state, credential] : core.installation.authorities) {
      expiries.add("own_ca", credential.certificate());
      if (const auto made = identity::ledger().last_crl_made(reader, id))
        expiries.add("own_crl", credential.certificate().subject().comma_form(),
                     *made + core.settings.crl_lifetime);
    }
    for (const auto& each : identity::active_hosts(reader))
      expiries.add("host", each.host, each.issued.value().not_after);
    for (const auto& idp : identity::providers(reader)) {
      if (const auto end = identity::trusted_until(idp)) expiries.add("idp", idp.name, *end);
    }
  });
}

std::vector<std::string> dangling_providers(Deployment& deployment) {
  return deployment.store.read([&](const store::Reader& reader) {
    std::vector<std::string> problems;
    for (const auto& name : deployment.settings.of<identity::Settings>().key_bound_idps) {
      if (!identity::provider_named(reader, name))
        problems.push_back(dangling("dorian.key_bound_idps", name, "identity provider"));
    }
    return problems;
  });
}

}  // namespace

Module as_module() {
  return {.name = "dorian",
          .ports = {dorian_port, dorian_extension_port},
          .read_settings = read_settings,
          .open = open,
          .start = start,
          .tidy = [](Host& host) { host.parts.get<identity::Registry>().tidy(); },
          .expose = expose,
          .upgrade =
              [](store::Transaction& txn, std::int64_t from) {
                if (from == 1) identity::add_people_and_roles(txn);
              },
          .dangling_names = dangling_providers};
}

}  // namespace gaards::dorian
