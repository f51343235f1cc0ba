#pragma once

#include "model/common/faults.hpp"
#include "model/people/access.hpp"
#include "model/people/types.hpp"
#include "services/core/identity/registry.hpp"
#include "services/grouper/registry.hpp"
#include "services/sso/sign_on.hpp"

namespace gaards {
namespace access {
class Decider;
}
namespace audit {
struct Oversight;
}
namespace cds {
struct Core;
}
namespace vo {
struct Core;
}
}  // namespace gaards

namespace gaards::people {

using store::Reader;
using store::Transaction;

/// What the service's operations share. The services that this server does not host are null.
struct Core {
  identity::Registry& dorian;
  const audit::Oversight& oversight;
  grouper::Registry* groups = nullptr;
  sso::SignOn* sign_on = nullptr;
  const access::Decider* access = nullptr;
  const cds::Core* cds = nullptr;
  const vo::Core* vo = nullptr;
  const sso::Settings& sso_settings;
  std::string origin;

  const identity::Core& people = dorian.core;
  audit::Trail trail{people.store, people.clock, "people"};

  grouper::Registry& grouper() const {
    if (groups == nullptr)
      throw Fault(faults::invalid_request, "This server does not host Grid Grouper.");
    return *groups;
  }

  bool sends_mail() const { return sign_on != nullptr && sign_on->outbox.is_set_up(); }

  void require_mail() const {
    if (!sends_mail())
      throw Fault(faults::invalid_request,
                  "This server sends no mail. That needs the settings under [sso.mail].");
  }
};

container::Service service_of(const Core& core);

}  // namespace gaards::people
