#pragma once

#include <memory>

#include "gsi/base/secret.hpp"
#include "services/platform/store/backend.hpp"

namespace gaards::store {

/// Opens the store in the database that a libpq connection string names. Any number of processes
/// may share it. Beyond this machine, TLS with a checked host name is the default.
std::unique_ptr<Backend> open_postgresql(const Secret& connection, Opening opening);

}  // namespace gaards::store
