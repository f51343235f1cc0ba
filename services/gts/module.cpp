#include "services/gts/module.hpp"

#include "clients/http.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/revocation.hpp"
#include "services/gts/gts.hpp"
#include "services/gts/permissions.hpp"
#include "services/gts/trust_source.hpp"
#include "services/platform/outbound.hpp"

namespace gaards::gts {
namespace {

void read_settings(const Section& file, SharedSettings& all) {
  read_trust_source(file.section("trust"), all);
  const auto section = file.section("gts");
  auto& own = all.of_modules.add<Settings>();
  own.url = port_url(all.origin(), gts_port, false);
  section.with_text("url", [&](const std::string& url) { check_https(own.url = url); });
  section.duration("sync_interval", own.sync_interval, Duration(1));
  section.duration("crl_refresh", own.crl_refresh, Duration());
  section.number("crl_bytes", own.crl_bytes, 1024, 1 << 30);
  section.duration("fetch_time", own.fetch_time, Duration(1), std::chrono::hours(1));
  section.duration("ca_warning", own.ca_warning, Duration());
  section.duration("crl_warning", own.crl_warning, Duration());
}

Core core_of(const Deployment& deployment) {
  return {deployment.store, deployment.clock, deployment.settings.of<Settings>(),
          deployment.profile};
}

void open_service(Host& host) {
  const auto& settings = host.settings.of<Settings>();
  const auto peers =
      std::make_shared<Bulkhead>("each upstream or CRL address", Bulkhead::AfterTimeout::go_on);
  const auto fetch = [peers, &settings,
                      &outbound = host.parts.get<Outbound>()](const Upstream& upstream) {
    auto security = outbound.anonymous();
    security.timeout = settings.fetch_time;
    return peers->run([&] { return fetch_offer(upstream, security); });
  };
  auto& gts = host.parts.add<Gts>(core_of(host), fetch, [peers, &settings](const std::string& url) {
    return peers->run([&] { return download(url, settings.crl_bytes, settings.fetch_time); });
  });
  gts.anchors.veto = [&judge =
                          host.parts.get<identity::ChainJudge>()](const x509::Verdict& verdict) {
    return judge.is_from_own_authority(verdict) ? judge.objection_to(verdict) : std::nullopt;
  };
  if (auto* people = host.parts.find<identity::Registry>())
    people->core.other_services.push_back({"the GTS", administrators});
  host.serve(standard_service(gts));
  host.serve(extension_service(gts));
}

void start_jobs(Host& host, Gts& gts) {
  const auto& settings = gts.core.settings;
  host.start_shared_job("following trust services", settings.sync_interval,
                        [&] { gts.federation.run_round(); });
  if (settings.crl_refresh != Duration())
    host.start_shared_job("refreshing CRLs", settings.crl_refresh,
                          [&] { refresh_crls(gts.core, gts.download); });
  host.start_job("looking for what lapses", std::chrono::hours(6), [&] {
    for (const auto& notice : gts.anchors.warnings(settings.ca_warning, settings.crl_warning))
      log::write(log::Level::warning, "{}: {} ({})", notice.name, notice.detail,
                 format_time(notice.time));
  });
}

void expose(Host& host, container::Exposition& out, container::Expiries& expiries) {
  constexpr Duration any_time = std::chrono::years(10'000);
  auto& gts = host.parts.get<Gts>();
  for (const auto& each : gts.anchors.warnings(any_time, any_time))
    expiries.add("gts_" + each.kind, each.name, each.time);
  out.gauge("gaards_failing_upstreams", "Trust services that did not answer in the last round.",
            static_cast<double>(gts.federation.failures().size()));
}

void appoint(Deployment& deployment, const GridIdentity& administrator) {
  deployment.store.write([&](Transaction& txn) {
    grant(core_of(deployment), txn,
          {administrator, Role::service_admin, std::string(whole_service)},
          std::string(system_reporter));
  });
}

void open(Host& host) {
  if (host.settings.hosts("gts")) open_service(host);
  open_trust_source(host);
}

void start(Host& host) {
  start_trust_source(host);
  if (auto* gts = host.parts.find<Gts>()) start_jobs(host, *gts);
}

}  // namespace

Module as_module() {
  return {.name = "gts",
          .ports = {gts_port, gts_extension_port},
          .read_settings = read_settings,
          .open = open,
          .start = start,
          .runs_unhosted = true,
          .expose = expose,
          .appoint = appoint,
          .upgrade =
              [](Transaction& txn, std::int64_t from) {
                if (from == 1) move_permissions_to_roles(txn);
              },
          .dangling_names = dangling_level};
}

}  // namespace gaards::gts
