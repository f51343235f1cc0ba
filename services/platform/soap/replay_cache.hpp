#pragma once

#include <string>

#include "gsi/base/time.hpp"
#include "services/platform/store/table.hpp"

namespace gaards::container {

/// Things that count once, by a time that is fixed for each, and a digest. They are in the store,
/// so that a restart forgets none.
class ReplayCache {
 public:
  constexpr explicit ReplayCache(std::string_view prefix) : table_(prefix) {}

  bool has(const store::Reader& reader, Time time, const std::string& digest) const;

  /// False if it was there already.
  bool add(store::Transaction& txn, Time time, const std::string& digest) const;

  /// The keys of those whose time is before `limit`.
  std::vector<std::string> before(const store::Reader& reader, Time limit) const;

 private:
  store::Table<bool> table_;
};

}  // namespace gaards::container
