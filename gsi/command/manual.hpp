#pragma once

#include "gsi/command/command.hpp"

namespace gaards::command {

/// Adds the commands `manual` and `completion`, which describe the program from its own table.
Program with_manual(Program program, int section);

}  // namespace gaards::command
