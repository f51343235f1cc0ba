#pragma once

#include "services/platform/module.hpp"

namespace gaards::federation {

Module as_module();

}  // namespace gaards::federation
