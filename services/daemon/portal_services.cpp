// The part of Server that wires up what stands on the core services: single sign-on, access
// decisions and the whole audit trail.

#include <algorithm>

#include "model/common/url.hpp"
#include "services/access/administration.hpp"
#include "services/access/service.hpp"
#include "services/cds/management.hpp"
#include "services/console/console.hpp"
#include "services/console/widgets.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/sessions.hpp"
#include "services/daemon/server.hpp"
#include "services/grouper/registry.hpp"
#include "services/gts/gts.hpp"
#include "services/gts/permissions.hpp"
#include "services/sso/browser.hpp"
#include "services/vo/release.hpp"

namespace gaards::daemon {

void Server::open_portal_services() {
  groups_ = std::make_unique<grouper::MembershipResolver>(grouper::MembershipResolver::Sources{
      registry_.get(),
      fmt::format("{}{}{}", settings_.origin(), services_path, grouper_port.address),
      settings_.grouper.other_services, [this] {
        auto security = outbound(*trust_);
        security.credential = credentials_.current;
        security.ssl3_credential = credentials_.legacy;
        security.timeout = std::chrono::seconds(5);
        return security;
      }});
  if (settings_.hosts(ServiceName::sso)) {
    sign_on_ = std::make_unique<sso::SignOn>(
        sso::Neighbours{*dorian_, registry_.get(), authenticator_.get()}, settings_.sso,
        settings_.origin());
  }
  const auto may_read = [this](const GridIdentity& identity) {
    if (const auto& named = settings_.audit_readers)
      return std::ranges::count(*named, identity.str()) > 0;
    return home_.store.read(
        [&](const store::Reader& reader) { return identity::is_administrator(reader, identity); });
  };
  oversight_.emplace(audit::Oversight{home_.store, may_read});
}

std::vector<GridIdentity> Server::first_administrators() {
  return home_.store.read(
      [](const store::Reader& reader) { return identity::administrators(reader); });
}

void Server::open_decisions() {
  access::Sources sources{*groups_, settings_.access.grid_mapfile};
  sources.knows_vo = [this](const std::string& name) {
    return settings_.access.other_vos.contains(name) ||
           (vo_ && home_.store.read([&](const store::Reader& reader) {
             return vo::tables::organisations.has(reader, name);
           }));
  };
  sources.attributes_in = [this](const std::string& name, const x509::Certificate& holder) {
    const auto& others = settings_.access.other_vos;
    return (others.contains(name) ? saml::membership_in(holder, others.at(name), home_.profile(),
                                                        system_clock().now())
                                  : membership_of(*vo_, name, holder))
        .attributes;
  };
  const auto objection_to = [this](const GridIdentity& identity) {
    return home_.store.read([&](const store::Reader& reader) {
      return dorian_ ? dorian_->core.standing(reader, identity).objection() : std::nullopt;
    });
  };
  const auto holder_of = [this](const Caller& caller, const Secret& token) {
    if (!sign_on_) throw Error("This server does not host single sign-on.");
    return sign_on_->sessions.resume({caller, "access decisions"}, token).identity;
  };
  decider_ = std::make_unique<access::Decider>(access::Decider::Parts{
      home_.store, system_clock(), sources, settings_.access, objection_to, holder_of,
      groups_->asks_others() || (sign_on_ && sign_on_->stack.slows_resuming())});
  set_up(*decider_, first_administrators());
}

void Server::tell_dorian_of_others() {
  auto& core = dorian_->core;
  auto& others = core.other_services;
  if (gts_) others.push_back({"the GTS", gts::administrators});
  if (registry_)
    others.push_back({"Grid Grouper", [this](const store::Reader& reader) {
                        return registry_->administrators(reader);
                      }});
  if (cds_) {
    others.push_back({"the delegation service (CDS)",
                      [](const store::Reader& reader) { return cds::tables::admins.all(reader); }});
    core.on_credentials_revoked = [this](store::Transaction& txn, const GridIdentity& owner,
                                         const Caller& caller) {
      suspend_all_of(*cds_, txn, owner, caller);
    };
  }
  if (decider_) others.push_back({"access decisions", access::administrators});
}

void Server::host_portal_services() {
  container_->host(service_of(*oversight_), {settings_.usual_policy});
  if (decider_) container_->host(service_of(*decider_), settings_.policies.at(ServiceName::access));
  container_->site().mount(sso::handler_path, sso::handler_page(sign_on_.get()));
  if (!sign_on_) return;
  container_->host(service_of(*sign_on_), settings_.policies.at(ServiceName::sso));
  container_->site().mount(sso::reset_path, reset_page(*sign_on_));
  container_->site().mount(sso::login_path, login_page(*sign_on_));
  container_->site().offer(std::string(container::assets_path), container::asset);
  if (!settings_.hosts(ServiceName::console)) return;
  sign_on_->home_page = console::address_of("");
  sign_on_->application_page = console::address_of("apply");
  container_->site().mount(
      console::console_path,
      console::console_page({*dorian_, *sign_on_, *oversight_, gts_.get(), registry_.get(),
                             decider_.get(), cds_.get(), vo_.get()}));
}

void Server::start_portal_jobs() {
  if (!sign_on_) return;
  start_shared_job("ending sessions and retrying plugins", settings_.sso.retry,
                   [this] { sign_on_->tidy(); });
  jobs_.emplace_back("refreshing plugins", Duration(2), [this] { sign_on_->stack.refresh(); });
  if (std::ranges::count(settings_.sso.plugins, "ldap") > 0) {
    start_shared_job("checking sessions against the directory", settings_.sso.directory_check,
                     [this] { sign_on_->sessions.check_users(); });
  }
  if (settings_.sso.mail.url.empty()) return;
  start_shared_job("sending mail", Duration(1), [this] { sign_on_->resets.send_links(); });
  auto& linking =
      jobs_.emplace_back("making links", std::chrono::hours(1), [this, &mailing = jobs_.back()] {
        sign_on_->resets.make_links();
        mailing.wake();
      });
  sign_on_->resets.on_request = [&linking] { linking.wake(); };
}

}  // namespace gaards::daemon
