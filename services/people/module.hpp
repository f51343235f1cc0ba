#pragma once

#include "services/platform/module.hpp"

namespace gaards::people {

Module as_module();

}  // namespace gaards::people
