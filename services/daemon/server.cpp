#include "services/daemon/server.hpp"

#include "model/common/url.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/revocation.hpp"
#include "services/daemon/modules.hpp"
#include "services/platform/outbound.hpp"
#include "services/platform/soap/own_service.hpp"

namespace gaards::daemon {
namespace {

constexpr Duration directory_poll{2};
constexpr Duration token_poll{2};
constexpr Duration tidy_pause = std::chrono::minutes(1);

/// The home is the first of the parts, and so outlasts the services that use its store.
Deployment owning(const std::shared_ptr<Home>& home) {
  auto deployment = home->deployment();
  deployment.parts.add<std::shared_ptr<Home>>(home);
  return deployment;
}

}  // namespace

Server::Server(Home home) : Server(std::make_shared<Home>(std::move(home))) {}

Server::Server(const std::shared_ptr<Home>& home)
    : Host(owning(home)),
      home_(home.get()),
      settings_(home_->settings),
      credentials_(home_->presented_credentials()),
      own_authorities_(home_->authority_certificates()),
      directory_trust_(settings_.trust_directory),
      acceptor_(credentials_.current, profile, credentials_.legacy),
      gsi_acceptor_(credentials_.current, profile, credentials_.legacy, tls::Use::gsi) {
  if (settings.hosts("dorian"))
    parts.add<identity::Registry>(store, clock, home_->dorian_installation()).start();
  open_trust();
  open_container();
  each_running(&Module::open);
  refresh_trust();
  for (const auto& problem : dangling_names(*this)) log::write(log::Level::warning, "{}", problem);
  offer_monitoring();
}

void Server::each_running(void (*Module::*step)(Host&)) {
  for (const auto& each : modules()) {
    if (each.*step != nullptr && (each.runs_unhosted || is_hosted(each, settings)))
      (each.*step)(*this);
  }
}

void Server::start(container::Ports& ports) {
  listen(ports);
  each_running(&Module::start);
  listener_->start();
  start_job("reading the trust directory", directory_poll, [this] { refresh_trust(); });
  start_job("trying the CA's token", token_poll, [this] { try_tokens(); });
  start_job("forgetting old messages", tidy_pause, [this] { messages_->tidy(); });
  start_shared_job("tidying", tidy_pause, [this] {
    for (const auto& each : modules()) {
      if (each.tidy != nullptr && is_hosted(each, settings)) each.tidy(*this);
    }
  });
}

Job& Server::start_job(const std::string& name, Duration pause, std::function<void()> work) {
  return jobs_.emplace_back(name, pause, std::move(work));
}

void Server::serve(container::Service service) {
  const auto& policy = settings_.policies.at(std::string(service.port_type.address));
  container_->host(std::move(service), policy);
}

void Server::drain() {
  if (listener_) listener_->drain();
}

Server::~Server() {  // NOLINT(bugprone-exception-escape): only if memory is out.
  drain();
  // The last to start may wake the others, as a lapsed session's revocation does.
  container_.reset();
  while (!jobs_.empty()) jobs_.pop_back();
  each_running(&Module::stop);
}

void Server::open_trust() {
  const container::CombinedTrust::Source directory = [this] { return directory_trust_.get(); };
  const auto more = [this, none = container::SharedTrust().get()] {
    return more_trust ? more_trust() : none;
  };
  trust_ = std::make_unique<container::CombinedTrust>(
      own_authorities_, std::vector<container::CombinedTrust::Source>{directory, more});
  const auto& judge =
      parts.add<identity::ChainJudge>(identity::ChainJudge{store, own_authorities_});
  gate_ = std::make_unique<container::Gate>(
      *trust_, [&judge](const x509::Verdict& verdict) { return judge.objection_to(verdict); },
      profile, clock, settings_.requires_client_auth ? x509::Usage::client : x509::Usage::either);

  const auto trusting = [this](container::CombinedTrust& trust) {
    return ClientSecurity{
        .trust = trust.current(), .profile = profile, .tolerate_outdated_crl = true};
  };
  parts.add<Outbound>(Outbound{.anonymous = [this, trusting] { return trusting(*trust_); },
                               .as_this_server =
                                   [this, trusting] {
                                     auto security = trusting(*trust_);
                                     security.credential = credentials_.current;
                                     security.ssl3_credential = credentials_.legacy;
                                     return security;
                                   },
                               .by_directory =
                                   [this, trusting, directory] {
                                     container::CombinedTrust standing(own_authorities_,
                                                                       {directory});
                                     return trusting(standing);
                                   }});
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

void Server::open_container() {
  const auto origin_of = [&](std::string_view scheme, int port) {
    return port == 0 ? "" : make_origin(scheme, settings_.host, port);
  };
  const auto plain = origin_of("http", settings_.message_port);
  auto messages = settings_.messages;
  messages.origins.insert(messages.origins.end(),
                          {settings_.origin(), plain, origin_of("httpg", settings_.httpg_port)});
  messages_ = std::make_unique<container::MessageSecurity>(container::MessageSecurity::Parts{
      home_->store, system_clock(), *gate_, gsi_acceptor_, credentials_, home_->profile(),
      settings_.limits, messages});
  container_ =
      std::make_unique<container::Container>(container::Calls::Origins{settings_.origin(), plain},
                                             settings_.limits, *gate_, *messages_, system_clock());
  container_->host(container::own_service(), container::own_service_policy());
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

}  // namespace gaards::daemon
