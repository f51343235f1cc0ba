// The part of Server that wires up delegation and virtual organisations.

#include "gsi/x509/pem.hpp"
#include "model/common/url.hpp"
#include "services/cds/management.hpp"
#include "services/cds/service.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/sessions.hpp"
#include "services/daemon/server.hpp"
#include "services/gts/authorities.hpp"
#include "services/gts/gts.hpp"
#include "services/platform/store/watch.hpp"
#include "services/vo/grants.hpp"
#include "services/vo/release.hpp"
#include "services/vo/service.hpp"

namespace gaards::daemon {

void Server::open_delegation_services() {
  if (settings_.hosts(ServiceName::cds)) {
    cds_ = std::make_unique<cds::Core>(
        cds::Core{home_.store, system_clock(), settings_.cds, home_.profile(), home_.sealing_key(),
                  *groups_, [this](const x509::Chain& chain) { return gate_->judge(chain); },
                  port_url(settings_.origin(), delegated_credential_port, false)});
    set_up(*cds_, first_administrators());
  }
  if (settings_.hosts(ServiceName::vo)) {
    vo_ = std::make_unique<vo::Core>(
        vo::Core{dorian_->core, *registry_, settings_.vo, settings_.origin()});
    vo_->on_revocation = [this] { publish_vo_crls(); };
  }
}

void Server::host_delegation_services() {
  if (cds_) {
    container_->host(service_of(*cds_), settings_.policies.at(ServiceName::cds));
    container_->host(resource_of(*cds_), settings_.policies.at(ServiceName::cds));
  }
  if (!vo_) return;
  container_->host(service_of(*vo_), settings_.policies.at(ServiceName::vo));
  container_->site().mount(vo::pages_path, oauth_page(*vo_, *sign_on_));
  container_->site().mount(vo::metadata_path, metadata_page(*vo_));
  container_->site().mount(vo::grants_path, grants_page(*vo_, *sign_on_));
  container_->site().offer(std::string(vo::downloads_path),
                           [this](std::string_view file) { return download(*vo_, file); });
}

void Server::start_delegation_jobs() {
  if (cds_)
    start_shared_job("erasing lapsed delegations", std::chrono::minutes(1),
                     [this] { tidy(*cds_); });
  if (!vo_) return;
  start_shared_job("ending void grants", Duration(2),
                   [this, watch = store::Watch({"grouper/graph/", identity::generations_prefix(),
                                                "gts/ca/"})]() mutable {
                     if (!watch.has_news(home_.store, system_clock().now())) return;
                     sweep(*vo_);
                     publish_vo_crls();
                   });
}

// Only to the GTS in this process, and only if its administrators have chosen to trust that CA.
void Server::publish_vo_crls() {
  if (!gts_) return;
  for (const auto& record : home_.store.read(
           [](const store::Reader& reader) { return vo::tables::organisations.all(reader); })) {
    const auto name = x509::Certificate::from_der(record.ca.der).subject().comma_form();
    try {
      const auto held = gts::crl_held_for(gts_->core, name);
      if (!held) continue;
      const auto crl = x509::to_pem("X509 CRL", current_crl(*vo_, record.name).value());
      if (crl != *held) gts::deliver_crl(gts_->core, name, crl);
    } catch (const Error& error) {
      log::write(log::Level::warning, "the CRL of {} did not reach the GTS: {}", name,
                 error.what());
    }
  }
}

}  // namespace gaards::daemon
