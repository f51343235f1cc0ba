#pragma once

#include "services/platform/module.hpp"

namespace gaards::authn {

Module as_module();

}  // namespace gaards::authn
