#include "services/daemon/modules.hpp"

#include "services/access/module.hpp"
#include "services/audit/module.hpp"
#include "services/authn/module.hpp"
#include "services/cds/module.hpp"
#include "services/console/module.hpp"
#include "services/dorian/module.hpp"
#include "services/federation/module.hpp"
#include "services/grouper/module.hpp"
#include "services/gts/module.hpp"
#include "services/people/module.hpp"
#include "services/sso/module.hpp"
#include "services/vo/module.hpp"

namespace gaards::daemon {

const std::vector<Module>& modules() {
  static const std::vector<Module> all{
      gts::as_module(),    grouper::as_module(),    dorian::as_module(), authn::as_module(),
      cds::as_module(),    federation::as_module(), sso::as_module(),    vo::as_module(),
      access::as_module(), audit::as_module(),      people::as_module(), console::as_module()};
  return all;
}

std::vector<std::string> dangling_names(Deployment& deployment) {
  std::vector<std::string> problems;
  for (const auto& each : modules()) {
    if (each.dangling_names != nullptr)
      std::ranges::move(each.dangling_names(deployment), std::back_inserter(problems));
  }
  return problems;
}

void appoint_everywhere(Deployment deployment, const GridIdentity& administrator) {
  for (const auto& each : modules()) {
    if (each.appoint != nullptr) each.appoint(deployment, administrator);
  }
}

}  // namespace gaards::daemon
