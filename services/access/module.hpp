#pragma once

#include "services/platform/module.hpp"

namespace gaards::access {

Module as_module();

}  // namespace gaards::access
