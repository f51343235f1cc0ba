#pragma once

#include "services/platform/soap/policy.hpp"
#include "services/platform/soap/service.hpp"

namespace gaards::container {

/// The port type that every server hosts, for trying a client's settings.
Service own_service();

/// It tells a caller only about herself, and so takes any protection.
inline ServicePolicy own_service_policy() {
  return {{Demand::privacy, Demand::integrity, Demand::integrity}};
}

}  // namespace gaards::container
