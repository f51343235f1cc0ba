#pragma once

#include "model/common/faults.hpp"
#include "model/federation/access.hpp"
#include "services/core/identity/registry.hpp"
#include "services/federation/settings.hpp"
#include "services/platform/soap/service.hpp"

namespace gaards {
class Fetcher;
namespace grouper {
class Registry;
}
}  // namespace gaards

namespace gaards::federation {

using store::Reader;
using store::Transaction;

/// An OpenID provider sends its users back to this and its name.
inline constexpr std::string_view openid_return_path = "/login/oidc/";

/// What the service's operations share.
struct Core {
  identity::Registry& dorian;
  grouper::Registry* groups = nullptr;  ///< Null if this server does not host it.
  const Fetcher& fetcher;
  Settings settings;
  std::string origin;

  const identity::Core& people = dorian.core;

  std::string redirect_url(const std::string& provider) const;
};

container::Service service_of(const Core& core);

}  // namespace gaards::federation
