#pragma once

#include "services/grouper/registry.hpp"
#include "services/platform/store/staging.hpp"

namespace gaards::grouper {

struct ImportPart {
  GroupName group;
  store::BatchPart<ImportRow> part;
  bool replace = false;
};

/// Keeps a part aside. With the last, sets all the memberships, or none and names the bad row.
ImportCounts import_members(Edit& edit, const ImportPart& import);

/// The same, but it only tells what it would do.
std::vector<ImportChange> preview_import(Registry& registry, const Caller& caller,
                                         const ImportPart& import);

/// Drops the parts of imports that were begun over an hour ago.
void drop_abandoned_imports(Edit& edit);

}  // namespace gaards::grouper
