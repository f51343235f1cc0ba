#pragma once

#include <memory>
#include <string>

#include "services/platform/store/backend.hpp"

namespace gaards::store {

inline constexpr const char* database_file = "gaards.db";

/// With less room on its disk it takes no write, and so can still be read, and go on later.
inline constexpr std::uint64_t disk_reserve = 32 << 20;

std::uint64_t free_bytes_at(const std::string& directory);

/// Opens Berkeley DB in a folder that only its owner may enter, and recovers it after a crash.
/// Throws if another process has it open.
std::unique_ptr<Backend> open_berkeley(const std::string& directory, Opening opening);

}  // namespace gaards::store
