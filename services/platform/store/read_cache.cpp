#include "services/platform/store/read_cache.hpp"

#include <atomic>
#include <boost/unordered/unordered_flat_map.hpp>
#include <vector>

namespace gaards::store {
namespace {

constexpr std::size_t largest_recalled = 4 << 10;
constexpr std::size_t recall_bytes = 4 << 20;
constexpr std::size_t entry_overhead = 128;

using Rows = std::vector<std::pair<std::string, std::string>>;

struct TextHash : std::hash<std::string_view> {
  using is_transparent = void;
};

template <class Value>
using ByText = boost::unordered_flat_map<std::string, Value, TextHash, std::equal_to<>>;

struct Cached {
  std::uint64_t state = 0;
  std::size_t bytes = 0;
  ByText<std::optional<std::string>> values;
  ByText<std::shared_ptr<const Rows>> scans;  ///< Shared, as a visitor may read on and evict them.

  void make_room(std::size_t size) {
    if (bytes + size > recall_bytes) *this = {state};
    bytes += size + entry_overhead;
  }
};

Cached& cached() {
  thread_local Cached own;
  return own;
}

}  // namespace

std::uint64_t new_state_name() {
  static std::atomic<std::uint64_t> last = 0;
  return ++last;
}

CachingReader::CachingReader(const Reader& inner, std::uint64_t state) : inner_(inner) {
  if (cached().state != state) cached() = {state};
}

std::optional<std::string> CachingReader::get(std::string_view key) const {
  auto& known = cached();
  if (const auto found = known.values.find(key); found != known.values.end()) return found->second;
  auto value = inner_.get(key);
  if (const auto size = key.size() + (value ? value->size() : 0); size <= largest_recalled) {
    known.make_room(size);
    known.values.emplace(key, value);
  }
  return value;
}

void CachingReader::scan(std::string_view prefix, std::string_view start,
                         const Visitor& visit) const {
  if (!start.empty()) return inner_.scan(prefix, start, visit);
  auto& known = cached();
  if (const auto found = known.scans.find(prefix); found != known.scans.end()) {
    const auto rows = found->second;
    for (std::size_t i = 0; rows && i < rows->size(); ++i) {
      if (!visit((*rows)[i].first, (*rows)[i].second)) break;
    }
    return;
  }
  Rows rows;
  auto size = prefix.size();
  bool is_whole = true;
  inner_.scan(prefix, start, [&](std::string_view key, std::string_view value) {
    size += key.size() + value.size() + entry_overhead;
    if (size <= largest_recalled) rows.emplace_back(key, value);
    return is_whole = visit(key, value);
  });
  if (!is_whole || size > largest_recalled) return;
  known.make_room(size);
  known.scans.emplace(prefix, rows.empty() ? nullptr : std::make_shared<Rows>(std::move(rows)));
}

}  // namespace gaards::store
