#pragma once

#include "services/platform/store/backend.hpp"

namespace gaards::sso {

/// From store format 1, in which sessions, arrivals and links had tables of their own.
void move_secrets_to_core(store::Transaction& txn);

}  // namespace gaards::sso
