#pragma once

#include "services/platform/store/backend.hpp"

namespace gaards::identity {

/// From store format 1, which had no people, and tables of its own for Dorian's administrators.
void add_people_and_roles(store::Transaction& txn);

}  // namespace gaards::identity
