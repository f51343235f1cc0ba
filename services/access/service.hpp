#pragma once

#include "services/platform/soap/service.hpp"

namespace gaards::access {

class Decider;

container::Service service_of(const Decider& decider);

}  // namespace gaards::access
