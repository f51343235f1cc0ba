#pragma once

#include "services/grouper/edit.hpp"

namespace gaards::grouper {

/// One call of an import, which may take several because a request is of limited size.
struct ImportPart {
  GroupName group;
  std::string batch;
  std::vector<ImportRow> rows;

  /// Given with the last part: how many rows the batch has in all.
  std::optional<int> total;
  bool replace = false;
};

/// Keeps a part aside. With the last, sets all the memberships, or none and names the bad row.
ImportCounts import_members(Edit& edit, const ImportPart& part);

/// Drops the parts of imports that were begun over an hour ago.
void drop_abandoned_imports(Edit& edit);

}  // namespace gaards::grouper
