#pragma once

#include "services/platform/module.hpp"

namespace gaards::grouper {

Module as_module();

}  // namespace gaards::grouper
