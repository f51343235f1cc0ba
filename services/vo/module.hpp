#pragma once

#include "services/platform/module.hpp"

namespace gaards::vo {

Module as_module();

}  // namespace gaards::vo
