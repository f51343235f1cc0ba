#pragma once

#include <memory>
#include <string>

#include "services/platform/store/backend.hpp"

namespace gaards::store {

/// Opens a copy of a Berkeley DB store that a server may be writing, with all that it had
/// acknowledged before. The copy is made in `scratch`, which must not exist yet.
std::unique_ptr<Backend> open_hot_copy(const std::string& directory, const std::string& scratch);

}  // namespace gaards::store
