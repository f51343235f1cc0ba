#pragma once

#include "clients/command/command.hpp"

namespace gaards::daemon {

/// The commands of `gaardsd`.
command::Program program();

}  // namespace gaards::daemon
