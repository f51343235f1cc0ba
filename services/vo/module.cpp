#include "services/vo/module.hpp"

#include "gsi/x509/pem.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/sessions.hpp"
#include "services/gts/authorities.hpp"
#include "services/gts/gts.hpp"
#include "services/platform/store/watch.hpp"
#include "services/sso/sign_on.hpp"
#include "services/vo/administration.hpp"
#include "services/vo/grants.hpp"
#include "services/vo/release.hpp"
#include "services/vo/service.hpp"
#include "services/vo/upgrade.hpp"
#include "services/vo/use_policy.hpp"

namespace gaards::vo {
namespace {

void read_settings(const Section& file, SharedSettings& all) {
  const auto section = file.section("vo");
  auto& own = all.of_modules.add<Settings>();
  section.duration("lifetime", own.lifetime, Duration(1), std::chrono::days(11));
  section.duration("remind_before", own.remind_before, Duration(1), std::chrono::days(365));
  section.duration("reminder_check", own.reminder_check, Duration(1), std::chrono::days(1));
  section.duration("code_lifetime", own.code_lifetime, Duration(1), std::chrono::minutes(10));
}

// Only to the GTS in this process, and only if its administrators have chosen to trust that CA.
void publish_crls(const Core& core, const gts::Core& trust) {
  for (const auto& record : trust.store.read(
           [](const store::Reader& reader) { return tables::organisations.all(reader); })) {
    const auto name = x509::Certificate::from_der(record.ca.der).subject().comma_form();
    try {
      const auto held = gts::crl_held_for(trust, name);
      if (!held) continue;
      const auto crl = x509::to_pem("X509 CRL", current_crl(core, record.name).value());
      if (crl != *held) gts::deliver_crl(trust, name, crl);
    } catch (const Error& error) {
      log::write(log::Level::warning, "the CRL of {} did not reach the GTS: {}", name,
                 error.what());
    }
  }
}

void open(Host& host) {
  auto& core = host.parts.add<Core>(Core{host.parts.get<identity::Registry>().core,
                                         host.parts.get<grouper::Registry>(),
                                         host.settings.of<Settings>(), host.settings.origin()});
  auto& sign_on = host.parts.get<sso::SignOn>();
  host.serve(service_of(core));
  host.site().mount(pages_path, oauth_page(core, sign_on));
  host.site().mount(metadata_path, metadata_page(core));
  host.site().mount(grants_path, grants_page(core, sign_on));
  host.site().offer(std::string(downloads_path),
                    [&](std::string_view file) { return download(core, file); });
  auto* gts = host.parts.find<gts::Gts>();
  if (gts == nullptr) return;
  core.on_revocation = [&core, gts] { publish_crls(core, gts->core); };
  gts->anchors.renew_own_crls = [&core, dorians = gts->anchors.renew_own_crls] {
    dorians();
    core.on_revocation();
  };
}

void start(Host& host) {
  if (const auto& outbox = host.parts.get<sso::SignOn>().outbox; outbox.is_set_up()) {
    const auto& core = host.parts.get<Core>();
    host.start_shared_job("reminding members", core.settings.reminder_check,
                          [&] { send_reminders(core, outbox); });
  }
  const store::Watch changes({"grouper/graph/", identity::generations_prefix(), "gts/ca/"});
  host.start_shared_job("ending void grants", Duration(2), [&host, watch = changes]() mutable {
    if (!watch.has_news(host.store, host.clock.now())) return;
    const auto& core = host.parts.get<Core>();
    sweep(core);
    if (core.on_revocation) core.on_revocation();
  });
}

void expose(Host& host, container::Exposition& /*out*/, container::Expiries& expiries) {
  for (const auto& each : host.store.read(
           [](const store::Reader& reader) { return tables::organisations.all(reader); })) {
    if (!each.is_closed) expiries.add("vo_ca", x509::Certificate::from_der(each.ca.der));
  }
}

void upgrade(store::Transaction& txn, std::int64_t from) {
  if (from == 1) move_records_to_core(txn);
}

}  // namespace

Module as_module() {
  return {.name = "vo",
          .ports = {vo_port},
          .needs = {"dorian", "grouper", "sso"},
          .read_settings = read_settings,
          .open = open,
          .start = start,
          .expose = expose,
          .upgrade = upgrade};
}

}  // namespace gaards::vo
