#pragma once

#include "services/platform/module.hpp"

namespace gaards::console {

Module as_module();

}  // namespace gaards::console
