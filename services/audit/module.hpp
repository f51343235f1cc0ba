#pragma once

#include "services/platform/module.hpp"

namespace gaards::audit {

Module as_module();

}  // namespace gaards::audit
