#pragma once

#include <memory>
#include <string>

#include "services/store/backend.hpp"

namespace gaards::store {

enum class Opening { existing, create };

/// Opens Berkeley DB in a folder that only its owner may enter, and recovers it after a crash.
/// Throws if another process has it open.
std::unique_ptr<Backend> open_berkeley(const std::string& directory, Opening opening);

}  // namespace gaards::store
