#pragma once

#include "clients/cli/session.hpp"

namespace gaards::cli {

/// Makes each command that destroys ask first, and take --yes.
void ask_before_destroying(Commands& commands);

}  // namespace gaards::cli
