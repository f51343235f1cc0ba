#include "services/people/module.hpp"

#include "services/access/decider.hpp"
#include "services/audit/service.hpp"
#include "services/cds/core.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/people/accounts.hpp"
#include "services/people/applications.hpp"
#include "services/people/invitations.hpp"
#include "services/people/logins.hpp"
#include "services/platform/store/watch.hpp"
#include "services/vo/core.hpp"

namespace gaards::people {
namespace {

void open(Host& host) {
  auto& parts = host.parts;
  if (!host.settings.hosts("dorian")) return;
  const auto& core = parts.add<Core>(
      Core{parts.get<identity::Registry>(), parts.get<audit::Oversight>(),
           parts.find<grouper::Registry>(), parts.find<sso::SignOn>(),
           parts.find<access::Decider>(), parts.find<cds::Core>(), parts.find<vo::Core>(),
           host.settings.of<sso::Settings>(), host.settings.origin()});
  host.serve(service_of(core));
  if (core.groups != nullptr && core.sends_mail())
    core.groups->on_request = [&core](grouper::Edit& edit, const grouper::GroupNode& group,
                                      const grouper::RequestRecord& request) {
      mail_about_request(core, edit, group, request);
    };
}

void start(Host& host) {
  const auto* core = host.parts.find<Core>();
  if (core == nullptr || core->groups == nullptr) return;
  host.start_shared_job(
      "admitting the invited", Duration(2),
      [&host, core, watch = store::Watch({identity::local_accounts_prefix()})]() mutable {
        if (watch.has_news(host.store, host.clock.now())) settle_invitations(*core);
      });
}

void tidy(Host& host) {
  const auto* core = host.parts.find<Core>();
  if (core == nullptr) return;
  tidy_accounts(*core);
  tidy_linking(*core);
}

}  // namespace

// It has no name, so that it comes with Dorian whatever server.services lists.
Module as_module() { return {.ports = {people_port}, .open = open, .start = start, .tidy = tidy}; }

}  // namespace gaards::people
