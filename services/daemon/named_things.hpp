#pragma once

#include "services/daemon/home.hpp"

namespace gaards::grouper {
class Registry;
}

namespace gaards::daemon {

/// A sentence for each setting that names a trust level, a provider or a group which the store does
/// not have. It may be made later, so that stops no start.
std::vector<std::string> dangling_names(Home& home, grouper::Registry* groups);

}  // namespace gaards::daemon
