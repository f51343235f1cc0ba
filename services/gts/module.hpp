#pragma once

#include "services/platform/module.hpp"

namespace gaards::gts {

Module as_module();

}  // namespace gaards::gts
