#include "services/console/module.hpp"

#include "services/access/decider.hpp"
#include "services/audit/service.hpp"
#include "services/cds/core.hpp"
#include "services/console/console.hpp"
#include "services/console/widgets.hpp"
#include "services/core/identity/registry.hpp"
#include "services/gts/gts.hpp"
#include "services/people/core.hpp"
#include "services/sso/sign_on.hpp"
#include "services/vo/core.hpp"

namespace gaards::console {
namespace {

void open(Host& host) {
  const auto& parts = host.parts;
  auto& sign_on = parts.get<sso::SignOn>();
  sign_on.home_page = address_of("");
  sign_on.application_page = address_of("apply");
  host.site().offer(
      "/", [console = host.settings.origin() + address_of("")](std::string_view name) {
        return name.empty() ? std::optional(container::redirect_to(console)) : std::nullopt;
      });
  host.site().mount(console_path,
                    console_page({parts.get<identity::Registry>(), sign_on,
                                  parts.get<audit::Oversight>(), parts.get<people::Core>(),
                                  parts.get<federation::Core>(), parts.find<gts::Gts>(),
                                  parts.find<grouper::Registry>(), parts.find<access::Decider>(),
                                  parts.find<cds::Core>(), parts.find<vo::Core>()}));
}

}  // namespace

Module as_module() { return {.name = "console", .needs = {"dorian", "sso"}, .open = open}; }

}  // namespace gaards::console
