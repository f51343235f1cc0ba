#pragma once

#include "services/platform/store/backend.hpp"

namespace gaards::vo {

/// From store format 1, in which the organisations had tables of their own for revocations and
/// CRLs, and a grant alone held its secrets.
void move_records_to_core(store::Transaction& txn);

}  // namespace gaards::vo
