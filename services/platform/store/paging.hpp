#pragma once

#include "services/platform/store/store.hpp"
#include "services/platform/store/table.hpp"

namespace gaards::store {

struct PageWanted {
  std::string after;  ///< The `next` of the page before.
  std::size_t size = 50;
};

/// Offers the records under a prefix to `take`, in key order, until that has taken a page of them.
/// Returns where the next page starts, or nothing at the end. It reads in slices, and so holds up
/// no writer however few records it takes.
std::string scan_page(Store& store, const std::string& prefix, const PageWanted& wanted,
                      FunctionRef<bool(const Reader&, std::string_view bytes)> matches,
                      FunctionRef<void(const Reader&, std::string_view bytes)> take);

/// In slices too.
inline std::int64_t count_records(Store& store, const std::string& prefix) {
  std::int64_t count = 0;
  scan_page(
      store, prefix, {.size = SIZE_MAX}, [](const Reader&, std::string_view) { return true; },
      [&](const Reader&, std::string_view) { ++count; });
  return count;
}

template <class Record>
struct Found {
  std::vector<Record> records;
  std::string next;
};

template <class Record>
Found<Record> find_page(
    Store& store, const Table<Record>& table, const PageWanted& wanted,
    std::type_identity_t<FunctionRef<bool(const Reader&, const Record&)>> matches,
    const auto&... parts) {
  Found<Record> found;
  found.next = scan_page(
      store, table.key(parts...), wanted,
      [&](const Reader& reader, std::string_view bytes) {
        return matches(reader, decode<Record>(bytes));
      },
      [&](const Reader&, std::string_view bytes) {
        found.records.push_back(decode<Record>(bytes));
      });
  return found;
}

}  // namespace gaards::store
