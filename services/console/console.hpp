#pragma once

#include "services/platform/web/page.hpp"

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
namespace federation {
struct Core;
}
namespace identity {
class Registry;
}
namespace grouper {
class Registry;
}
namespace gts {
struct Gts;
}
namespace people {
struct Core;
}
namespace sso {
class SignOn;
}
namespace vo {
struct Core;
}
}  // namespace gaards

namespace gaards::console {

inline constexpr std::string_view console_path = "/console";

/// What the console works on. Those that this server does not host are null, and have no pages.
struct Services {
  identity::Registry& dorian;
  sso::SignOn& sign_on;
  const audit::Oversight& oversight;
  const people::Core& people;
  const federation::Core& federation;
  gts::Gts* gts = nullptr;
  grouper::Registry* grouper = nullptr;
  const access::Decider* access = nullptr;
  const cds::Core* cds = nullptr;
  const vo::Core* vo = nullptr;
};

container::Page console_page(const Services& services);

}  // namespace gaards::console
