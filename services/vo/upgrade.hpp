#pragma once

#include "services/platform/store/backend.hpp"

namespace gaards::vo {

/// From store format 1, in which the organisations had tables of their own for revocations and
/// CRLs.
void move_revocations_to_ledgers(store::Transaction& txn);

}  // namespace gaards::vo
