#include "services/gts/trust_source.hpp"

#include "clients/gts/filters.hpp"
#include "services/gts/gts.hpp"
#include "services/gts/submission.hpp"
#include "services/platform/outbound.hpp"

namespace gaards::gts {
namespace {

struct TrustSource {
  std::string address;  ///< Empty for none.
  bool is_local = false;
  std::string level;
  std::string identity;
  Duration refresh = std::chrono::minutes(1);
  Duration lease = std::chrono::hours(12);
};

x509::TrustStore copy_trust(const TrustSource& from, ClientSecurity security, Time now) {
  security.server_identity = GridIdentity(from.identity);
  AuthorityFilter filter{.lifetime = Lifetime::valid, .status = Status::trusted};
  if (!from.level.empty()) filter.levels = {from.level};
  Client client(from.address, std::move(security));
  require_known_names(client, filter);
  x509::TrustStore trust;
  for (const auto& [authority, policy] : client.fetch_authorities({filter})) {
    try {
      const Submission checked(authority, policy, now);
      auto anchor = x509::make_anchor(x509::Certificate::parse(checked.record.certificate),
                                      policy.signing_policy, policy.namespaces);
      anchor.lease_end = std::min<Time>(
          now + from.lease, authority.expires == Time() ? Time::max() : authority.expires);
      trust.add(std::make_shared<const x509::Anchor>(std::move(anchor)));
      if (checked.crl) trust.add(*checked.crl);
    } catch (const Error& error) {
      log::write(log::Level::warning, "{} from {} is not trusted: {}", authority.name, from.address,
                 error.what());
    }
  }
  return trust;
}

std::string way_to_acceptance(const TrustSource& source) {
  if (!source.address.empty())
    return fmt::format(
        "It takes its callers' CAs from the GTS at {} (the setting trust.gts), so the CA must be "
        "trusted there{}.",
        source.address, source.level.empty() ? "" : " at the level " + source.level);
  if (!source.is_local)
    return R"(The setting trust.gts = "local" in its gaardsd.toml would make it accept every CA of its GTS, or with trust.gts_level those of one level.)";
  return source.level.empty() ? "The CA must be trusted in its GTS, and not suspended."
                              : fmt::format(
                                    "Its setting trust.gts_level asks for the level {}, which "
                                    "gaards trust update gives to a CA.",
                                    source.level);
}

void explain_acceptance(Host& host, Gts& gts) {
  const auto advice = "This server does not accept that CA's users as its own callers. " +
                      way_to_acceptance(host.settings.of<TrustSource>());
  gts.acceptance_of = [&host, advice](const x509::Certificate& authority) {
    return host.gate().trusts(authority)
               ? Acceptance{true, "This server accepts that CA's users as its own callers."}
               : Acceptance{false, advice};
  };
  host.gate().advice_on_untrusted = [&gts, advice](const x509::Chain& chain) {
    const auto listed = gts.anchors.trust_at("");
    return std::ranges::any_of(chain,
                               [&](const x509::Certificate& each) {
                                 return !listed->anchors_named(each.issuer()).empty();
                               })
               ? "The GTS here lists that CA. " + advice
               : "";
  };
}

}  // namespace

void read_trust_source(const Section& section, SharedSettings& settings) {
  auto& source = settings.of_modules.add<TrustSource>();
  section.with_text("gts", [&](const std::string& where) {
    source.is_local = where == "local";
    if (source.is_local && !settings.hosts("gts"))
      throw Error("is local, and server.services lacks gts");
    if (!source.is_local && !where.empty()) check_https(source.address = where);
  });
  section.text("gts_level", source.level);
  section.with_text("gts_identity", [&](const std::string& identity) {
    check_grid_identity(source.identity = identity);
  });
  section.duration("gts_refresh", source.refresh, Duration(1));
  section.duration("gts_lease", source.lease, Duration(1));
  if (!source.level.empty() && !source.is_local && source.address.empty())
    section.refuse("gts_level", "needs trust.gts too");
  if (source.lease <= source.refresh)
    section.refuse("gts_lease", "must be longer than gts_refresh");
}

void open_trust_source(Host& host) {
  const auto& source = host.settings.of<TrustSource>();
  if (auto* gts = host.parts.find<Gts>()) explain_acceptance(host, *gts);
  if (source.is_local)
    host.more_trust = [&source, &gts = host.parts.get<Gts>()] {
      return gts.anchors.trust_at(source.level);
    };
  if (!source.address.empty())
    host.more_trust = [&copied = host.parts.add<container::SharedTrust>()] { return copied.get(); };
}

void start_trust_source(Host& host) {
  const auto& source = host.settings.of<TrustSource>();
  if (source.address.empty()) return;
  host.start_job("copying trust from " + source.address, source.refresh, [&] {
    auto security = host.parts.get<Outbound>().by_directory();
    security.timeout = host.settings.of<Settings>().fetch_time;
    host.parts.get<container::SharedTrust>().set(
        copy_trust(source, std::move(security), host.clock.now()));
  });
}

std::vector<std::string> dangling_level(Deployment& deployment) {
  const auto& source = deployment.settings.of<TrustSource>();
  const auto is_there = [&](const Reader& reader) {
    return tables::levels.has(reader, fold(source.level));
  };
  if (!source.is_local || source.level.empty() || deployment.store.read(is_there)) return {};
  return {dangling("trust.gts_level", source.level, "trust level")};
}

}  // namespace gaards::gts
