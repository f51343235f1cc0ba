#pragma once

#include "clients/command/command.hpp"

namespace gaards::cli {

/// The commands of `gaards`.
command::Program program();

}  // namespace gaards::cli
