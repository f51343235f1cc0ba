#include "services/platform/soap/replay_cache.hpp"

#include "gsi/base/bytes.hpp"

namespace gaards::container {

bool ReplayCache::has(const store::Reader& reader, Time time, const std::string& digest) const {
  return table_.has(reader, to_millis(time), to_hex(digest));
}

bool ReplayCache::add(store::Transaction& txn, Time time, const std::string& digest) const {
  if (has(txn, time, digest)) return false;
  table_.put(txn, true, to_millis(time), to_hex(digest));
  return true;
}

std::vector<std::string> ReplayCache::before(const store::Reader& reader, Time limit) const {
  const auto end = table_.key(to_millis(limit));
  std::vector<std::string> keys;
  reader.scan(table_.key(), "", [&](std::string_view key, std::string_view) {
    if (key < end) keys.emplace_back(key);
    return key < end;
  });
  return keys;
}

}  // namespace gaards::container
