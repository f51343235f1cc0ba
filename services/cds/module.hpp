#pragma once

#include "services/platform/module.hpp"

namespace gaards::cds {

Module as_module();

}  // namespace gaards::cds
