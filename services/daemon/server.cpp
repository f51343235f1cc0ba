#include "services/daemon/server.hpp"

#include "clients/gts/filters.hpp"
#include "clients/http.hpp"
#include "gsi/x509/trust_directory.hpp"
#include "model/common/url.hpp"
#include "services/access/decider.hpp"
#include "services/authn/authenticator.hpp"
#include "services/authn/service.hpp"
#include "services/cds/core.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/revocation.hpp"
#include "services/daemon/named_things.hpp"
#include "services/dorian/publisher.hpp"
#include "services/dorian/service.hpp"
#include "services/grouper/registry.hpp"
#include "services/gts/authorities.hpp"
#include "services/gts/gts.hpp"
#include "services/platform/soap/own_service.hpp"
#include "services/sso/sign_on.hpp"
#include "services/vo/core.hpp"

namespace gaards::daemon {
namespace {

constexpr Duration directory_poll{2};
constexpr Duration token_poll{2};
constexpr Duration tidy_pause = std::chrono::minutes(1);
constexpr Duration warning_pause = std::chrono::hours(6);

}  // namespace

Server::Server(Home home)
    : home_(std::move(home)),
      settings_(home_.settings),
      credentials_(home_.presented_credentials()),
      own_authorities_(home_.authority_certificates()),
      directory_trust_(settings_.trust.directory),
      acceptor_(credentials_.current, home_.profile(), credentials_.legacy),
      gsi_acceptor_(credentials_.current, home_.profile(), credentials_.legacy, tls::Use::gsi) {
  open_services();
  open_trust();
  open_portal_services();
  open_delegation_services();
  if (settings_.hosts(ServiceName::access)) open_decisions();
  if (dorian_) tell_dorian_of_others();
  refresh_trust();
  for (const auto& problem : dangling_names(home_, registry_.get()))
    log::write(log::Level::warning, "{}", problem);
  host_services();
  host_portal_services();
  host_delegation_services();
  offer_monitoring();
}

void Server::start(container::Ports& ports) {
  listen(ports);
  if (dorian_) start_publishing();
  start_portal_jobs();
  start_delegation_jobs();
  listener_->start();
  start_jobs();
}

void Server::drain() {
  if (listener_) listener_->drain();
}

Server::~Server() {  // NOLINT(bugprone-exception-escape): only if memory is out.
  drain();
  // The last to start may wake the others, as a lapsed session's revocation does.
  container_.reset();
  while (!jobs_.empty()) jobs_.pop_back();
  try {
    if (sign_on_) sign_on_->resets.make_links();
  } catch (const std::exception& error) {
    log::write(log::Level::error, "the last requests for a link are lost: {}", error.what());
  }
}

void Server::open_services() {
  const auto& clock = system_clock();
  if (settings_.hosts(ServiceName::dorian)) {
    dorian_ = std::make_unique<identity::Registry>(home_.store, clock, home_.dorian_installation());
    dorian_->start();
  }
  if (settings_.hosts(ServiceName::gts)) {
    const auto& limits = settings_.gts;
    gts_ = std::make_unique<gts::Gts>(
        home_.gts_core(),
        [this](const gts::Upstream& upstream) {
          return trust_peers_.run([&] { return gts::fetch_offer(upstream, outbound(*trust_)); });
        },
        [this, &limits](const std::string& url) {
          return trust_peers_.run(
              [&] { return download(url, limits.crl_bytes, limits.fetch_time); });
        });
  }
  if (settings_.hosts(ServiceName::grouper)) {
    registry_ = std::make_unique<grouper::Registry>(home_.store, clock, settings_.grouper);
    registry_->tidy();
  }
  if (settings_.hosts(ServiceName::authn)) {
    const auto signer = home_.authn_signer();
    authenticator_ = std::make_unique<authn::Authenticator>(
        home_.store, clock, settings_.authn, home_.profile(),
        authn::open_ldap(settings_.authn.ldap),
        authn::Authenticator::Keys{signer, home_.sealing_key()});
  }
}

void Server::open_trust() {
  std::vector<container::CombinedTrust::Source> sources{[this] { return directory_trust_.get(); },
                                                        [this] { return remote_trust_.get(); }};
  if (settings_.trust.gts == local_gts)
    sources.emplace_back([this] { return gts_->anchors.trust_at(settings_.trust.gts_level); });
  trust_ = std::make_unique<container::CombinedTrust>(own_authorities_, std::move(sources));
  const auto veto = [this](const x509::Verdict& verdict) {
    return identity::objection_to_chain(home_.store, own_authorities_, verdict);
  };
  gate_ = std::make_unique<container::Gate>(
      *trust_, veto, home_.profile(), system_clock(),
      settings_.trust.requires_client_auth ? x509::Usage::client : x509::Usage::either);
  if (!gts_) return;
  gts_->anchors.veto = [this, veto](const x509::Verdict& verdict) {
    return identity::is_from_own_authority(own_authorities_, verdict) ? veto(verdict)
                                                                      : std::nullopt;
  };
}

void Server::refresh_trust() {
  directory_trust_.refresh();
  const auto trust = trust_->current();
  if (std::exchange(named_trust_, trust) == trust) return;
  std::map<std::string, x509::Name> by_encoding;
  trust->each(
      [&](const x509::Anchor& anchor) {
        const auto name = anchor.certificate.subject();
        by_encoding.emplace(name.der(), name);
      },
      [](const x509::Crl&) {});
  std::vector<x509::Name> names(by_encoding.size());
  std::ranges::transform(by_encoding, names.begin(),
                         [](const auto& entry) { return entry.second; });
  acceptor_.name_authorities(names);
}

void Server::host_services() {
  const auto origin_of = [&](std::string_view scheme, int port) {
    return port == 0 ? "" : make_origin(scheme, settings_.host, port);
  };
  const auto plain = origin_of("http", settings_.message_port);
  auto messages = settings_.messages;
  messages.origins.insert(messages.origins.end(),
                          {settings_.origin(), plain, origin_of("httpg", settings_.httpg_port)});
  messages_ = std::make_unique<container::MessageSecurity>(
      container::MessageSecurity::Parts{home_.store, system_clock(), *gate_, gsi_acceptor_,
                                        credentials_, home_.profile(), settings_.limits, messages});
  container_ =
      std::make_unique<container::Container>(container::Calls::Origins{settings_.origin(), plain},
                                             settings_.limits, *gate_, *messages_, system_clock());
  container_->host(container::own_service(), container::own_service_policy());
  const auto host = [&](ServiceName name, const auto& service) {
    if (!service) return;
    container_->host(standard_service(*service), settings_.policies.at(name));
    container_->host(extension_service(*service), settings_.policies.at(name));
  };

  host(ServiceName::gts, gts_);
  host(ServiceName::grouper, registry_);
  host(ServiceName::authn, authenticator_);
  if (!dorian_) return;
  container_->host(dorian::standard_service(*dorian_), settings_.policies.at(ServiceName::dorian));
  container_->host(dorian::extension_service(*dorian_), settings_.policies.at(ServiceName::dorian));
  container_->site().offer(std::string(dorian::downloads_path), [this](std::string_view name) {
    return dorian::download(*dorian_, name);
  });
}

void Server::listen(container::Ports& ports) {
  using container::Entrance;
  listener_ =
      std::make_unique<container::Listener>(*container_, settings_.limits, settings_.balancers);
  const auto open = [&](int port, Entrance entrance, const tls::Acceptor* acceptor) {
    if (port == 0) return;
    for (const auto& socket : ports.open(
             entrance == Entrance::monitor ? settings_.monitor_listen : settings_.listen, port))
      listener_->listen(socket, entrance, acceptor);
  };
  open(settings_.port, Entrance::https, &acceptor_);
  open(settings_.httpg_port, Entrance::httpg, &gsi_acceptor_);
  open(settings_.monitor_port, Entrance::monitor, nullptr);
  open(settings_.message_port, Entrance::messages, nullptr);
  if (settings_.http_port != settings_.message_port)
    open(settings_.http_port, Entrance::files, nullptr);
}

ClientSecurity Server::outbound(container::CombinedTrust& trust) const {
  return {.trust = trust.current(),
          .profile = home_.profile(),
          .tolerate_outdated_crl = true,
          .timeout = settings_.gts.fetch_time};
}

// The GTS in this process has the new CRL before the revoking call is answered. Each other one has
// a thread of its own, so that one that is down delays no other.
void Server::start_publishing() {
  const auto pause = std::min(settings_.dorian.publish_retry, settings_.dorian.crl_lifetime / 3);
  const auto add = [&](dorian::CrlDestination destination) {
    const auto name = "publishing CRLs to " + destination.name;
    auto* publisher = publishers_
                          .emplace_back(std::make_unique<dorian::Publisher>(dorian_->core,
                                                                            std::move(destination)))
                          .get();
    return std::pair(publisher, &jobs_.emplace_back(name, pause, [this, publisher, name] {
      // It waits for its turn, since another node's run may have begun before a revocation here.
      const auto claim = home_.store.claim(name);
      publisher->publish();
    }));
  };
  dorian::Publisher* local = nullptr;
  if (gts_) {
    local =
        add({settings_.gts.url,
             [this](const auto& name, const auto& crl) { gts::deliver_crl(gts_->core, name, crl); },
             pause})
            .first;
    local->publish();
  }
  std::vector<Job*> remote;
  remote.reserve(settings_.dorian.publish_to.size());
  for (const auto& url : settings_.dorian.publish_to) {
    remote.push_back(add({url,
                          [this, url](const auto& name, const auto& crl) {
                            auto security = outbound(*trust_);
                            security.credential = credentials_.current;
                            security.ssl3_credential = credentials_.legacy;
                            gts::Client(url, std::move(security)).update_crl(name, crl);
                          }})
                         .second);
  }
  if (gts_) {
    gts_->anchors.renew_own_crls = [this, local] {
      local->publish();
      if (vo_) publish_vo_crls();
    };
  }
  dorian_->core.on_revocation = [local, remote] {
    for (auto* job : remote) job->wake();
    if (local != nullptr) local->publish();
  };
}

void Server::start_shared_job(const std::string& name, Duration pause, std::function<void()> work) {
  jobs_.emplace_back(name, pause, [this, name, work = std::move(work)] {
    if (const auto claim = home_.store.try_claim(name)) work();
  });
}

void Server::start_jobs() {
  jobs_.emplace_back("reading the trust directory", directory_poll, [this] { refresh_trust(); });
  if (dorian_ && std::ranges::any_of(dorian_->core.installation.authorities, [](const auto& each) {
        return each.credential.key.is_in_token();
      }))
    jobs_.emplace_back("trying the CA's token", token_poll, [this] { try_tokens(); });
  jobs_.emplace_back("forgetting old messages", tidy_pause, [this] { messages_->tidy(); });
  start_shared_job("tidying", tidy_pause, [this] {
    if (dorian_) dorian_->tidy();
    if (registry_) registry_->tidy();
    if (authenticator_) authenticator_->tidy();
  });
  if (const auto& where = settings_.trust.gts; !where.empty() && where != local_gts) {
    jobs_.emplace_back("copying trust from " + where, settings_.trust.gts_refresh,
                       [this] { copy_trust_from_gts(); });
  }
  if (!gts_) return;
  const auto& gts = settings_.gts;
  start_shared_job("following trust services", gts.sync_interval,
                   [this] { gts_->federation.run_round(); });
  if (gts.crl_refresh != Duration())
    start_shared_job("refreshing CRLs", gts.crl_refresh,
                     [this] { gts::refresh_crls(gts_->core, gts_->download); });
  jobs_.emplace_back("looking for what lapses", warning_pause, [this, &gts] {
    for (const auto& notice : gts_->anchors.warnings(gts.ca_warning, gts.crl_warning)) {
      log::write(log::Level::warning, "{}: {} ({})", notice.name, notice.detail,
                 format_time(notice.time));
    }
  });
}

void Server::copy_trust_from_gts() {
  const auto& from = settings_.trust;
  // The GTS cannot be what vouches for the GTS.
  container::CombinedTrust standing(own_authorities_, {[this] { return directory_trust_.get(); }});
  auto security = outbound(standing);
  security.server_identity = GridIdentity(from.gts_identity);
  gts::AuthorityFilter filter{.lifetime = gts::Lifetime::valid, .status = gts::Status::trusted};
  if (!from.gts_level.empty()) filter.levels = {from.gts_level};

  x509::TrustStore trust;
  const auto now = system_clock().now();
  gts::Client client(from.gts, std::move(security));
  gts::require_known_names(client, filter);
  for (const auto& [authority, policy] : client.fetch_authorities({filter})) {
    try {
      const gts::Submission checked(authority, policy, now);
      auto anchor = x509::make_anchor(x509::Certificate::parse(checked.record.certificate),
                                      policy.signing_policy, policy.namespaces);
      anchor.lease_end = std::min<Time>(
          now + from.gts_lease, authority.expires == Time() ? Time::max() : authority.expires);
      trust.add(std::make_shared<const x509::Anchor>(std::move(anchor)));
      if (checked.crl) trust.add(*checked.crl);
    } catch (const Error& error) {
      log::write(log::Level::warning, "{} from {} is not trusted: {}", authority.name, from.gts,
                 error.what());
    }
  }
  remote_trust_.set(std::move(trust));
}

}  // namespace gaards::daemon
