#include "clients/guard/guard.hpp"

#include <algorithm>
#include <mutex>

#include "clients/access/client.hpp"
#include "clients/gts/client.hpp"
#include "gsi/base/text.hpp"
#include "gsi/saml/membership.hpp"
#include "gsi/x509/embedded.hpp"
#include "gsi/x509/proxy.hpp"
#include "model/common/grid_map.hpp"
#include "model/common/reasons.hpp"

namespace gaards::guard {

/// A client is for one thread at a time, so each call borrows a pair and keeps its connections.
class Guard::State {
 public:
  struct Clients {
    gts::Client gts;
    access::Client access;
  };

  explicit State(Settings given)
      : settings(std::move(given)),
        acceptor(settings.security.credential.value(), settings.security.profile) {}

  template <class Use>
  auto with_clients(const Use& use) {
    auto clients = borrow();
    auto result = use(*clients);
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(clients));
    return result;
  }

  const Settings settings;
  const tls::Acceptor acceptor;

 private:
  std::unique_ptr<Clients> borrow() {
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) {
      return std::make_unique<Clients>(
          Clients{{settings.gts_url, settings.security}, {settings.access_url, settings.security}});
    }
    auto clients = std::move(idle_.back());
    idle_.pop_back();
    return clients;
  }

  std::mutex mutex_;
  std::vector<std::unique_ptr<Clients>> idle_;
};

Guard::Guard(Settings settings) {
  if (!settings.security.credential || settings.trust_level.empty())
    throw Error("a guard needs the service's credential and a trust level");
  state_ = std::make_unique<State>(std::move(settings));
}

Guard::~Guard() = default;

const tls::Acceptor& Guard::acceptor() const { return state_->acceptor; }

Visitor Guard::authenticate(const x509::Chain& chain) const {
  if (chain.empty()) throw Fault(faults::permission_denied, "This needs a grid credential.");
  const auto refusal = state_->with_clients([&](State::Clients& clients) -> std::string {
    try {
      clients.gts.validate(chain, {.levels = {state_->settings.trust_level}});
      return "";
    } catch (const Fault& fault) {
      if (!fault.is(gts::validation_failed)) throw Error("the GTS failed: {}", fault.what());
      return fmt::format("Your credential is refused. {}", fault.what());
    }
  });
  if (!refusal.empty())
    throw Fault(faults::permission_denied, reasons::refused_credential, "{}", refusal);
  const auto holder = std::ranges::find_if_not(
      chain, [](const auto& each) { return x509::read_proxy_info(each).has_value(); });
  return {*this, chain.at(holder - chain.begin())};
}

std::optional<std::vector<std::string>> Visitor::attributes(
    const x509::Certificate& authority) const {
  try {
    return saml::membership_in(certificate_, authority, guard_.state_->settings.security.profile,
                               system_clock().now())
        .attributes;
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::vector<std::string> Visitor::accounts(const std::string& grid_mapfile) const {
  return accounts_in_grid_map(grid_mapfile, identity_);
}

std::vector<std::string> Visitor::filter(const std::vector<std::string>& resources,
                                         const std::string& operation) const {
  std::vector<access::Question> questions;
  questions.reserve(resources.size());
  for (const auto& resource : resources) questions.push_back({resource, operation});
  access::Asker asker{.identity = identity_};
  if (x509::embedded_assertion(certificate_)) asker.certificate = certificate_.pem();
  const auto decisions = in_context("no access decision", [&] {
    return guard_.state_->with_clients([&](Guard::State::Clients& clients) {
      return clients.access.decide_all(questions, asker);
    });
  });
  std::vector<std::string> allowed;
  for (std::size_t i = 0; i < resources.size(); ++i) {
    if (decisions[i].allowed) allowed.push_back(resources[i]);
  }
  return allowed;
}

bool Visitor::may(const std::string& resource, const std::string& operation) const {
  return !filter({resource}, operation).empty();
}

void Visitor::require(const std::string& resource, const std::string& operation) const {
  if (!may(resource, operation))
    throw Fault(faults::permission_denied, "You may not {} {}.", operation, quote(resource));
}

}  // namespace gaards::guard
