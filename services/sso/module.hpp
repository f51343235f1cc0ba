#pragma once

#include "services/platform/module.hpp"

namespace gaards::sso {

Module as_module();

}  // namespace gaards::sso
