#pragma once

#include "services/platform/module.hpp"

namespace gaards::dorian {

Module as_module();

}  // namespace gaards::dorian
