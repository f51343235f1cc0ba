#pragma once

#include <algorithm>
#include <string_view>

#include "gsi/base/text.hpp"

namespace gaards {

/// Whether an operation's access row says that it has a secret. The case of the name does not
/// count.
bool carries_secret(std::string_view operation);

}  // namespace gaards
