#pragma once

#include <string>

#include "gsi/base/secret.hpp"

namespace gaards::cli {

/// Reads a line from the terminal without showing it. With no terminal, the Error ends in
/// `otherwise`.
Secret ask_unseen(const std::string& prompt, std::string_view otherwise);

}  // namespace gaards::cli
