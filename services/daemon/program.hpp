#pragma once

#include "gsi/command/command.hpp"

namespace gaards::daemon {

/// The commands of `gaardsd`.
command::Program program();

}  // namespace gaards::daemon
