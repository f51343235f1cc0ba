#pragma once

#include "services/platform/soap/service.hpp"

namespace gaards::cds {

struct Core;

/// The two port types as the container hosts them: the service, and a delegation as a resource.
container::Service service_of(const Core& core);
container::Service resource_of(const Core& core);

}  // namespace gaards::cds
