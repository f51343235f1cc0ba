#pragma once

#include "gsi/command/command.hpp"

namespace gaards::cli {

/// The commands of `gaards`.
command::Program program();

}  // namespace gaards::cli
