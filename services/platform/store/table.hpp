#pragma once

#include <optional>
#include <string>
#include <vector>

#include "services/platform/store/backend.hpp"
#include "services/platform/store/record.hpp"

namespace gaards::store {

/// A key is its table's prefix and its parts, each ended by a zero byte. Numbers are 16 hex
/// digits, so that they sort.
inline void append_key_part(std::string& key, std::string_view part) {
  if (part.find('\0') != std::string_view::npos) throw Error("a name holds a zero byte");
  key.append(part).push_back('\0');
}

inline void append_key_part(std::string& key, std::int64_t part) {
  for (int shift = 60; shift >= 0; shift -= 4)
    key += "0123456789abcdef"[static_cast<std::uint64_t>(part) >> shift & 15];
  key += '\0';
}

template <class Tag>
void append_key_part(std::string& key, const Named<Tag>& part) {
  append_key_part(key, part.str());
}

/// The records of one type under one prefix. Giving only the first parts of a key selects all the
/// records that start with them.
template <class Record>
class Table {
 public:
  constexpr explicit Table(std::string_view prefix) : prefix_(prefix) {}

  std::string key(const auto&... parts) const {
    constexpr std::size_t usual_size = 160;
    std::string whole;
    whole.reserve(usual_size);
    whole += prefix_;
    (append_key_part(whole, parts), ...);
    return whole;
  }

  bool owns(std::string_view whole_key) const { return whole_key.starts_with(prefix_); }

  /// One part of a key of this table.
  std::string_view part(std::string_view whole_key, int index) const {
    whole_key.remove_prefix(prefix_.size());
    for (; index > 0; --index) whole_key.remove_prefix(whole_key.find('\0') + 1);
    return whole_key.substr(0, whole_key.find('\0'));
  }

  std::optional<Record> at_key(const Reader& reader, std::string_view whole_key) const {
    const auto bytes = reader.get(whole_key);
    return bytes ? std::optional(decode<Record>(*bytes)) : std::nullopt;
  }

  std::optional<Record> find(const Reader& reader, const auto&... parts) const {
    return at_key(reader, key(parts...));
  }

  /// For a record that another refers to, and that therefore must be there.
  Record get(const Reader& reader, const auto&... parts) const {
    auto found = find(reader, parts...);
    if (!found) throw Error("a record of {} is missing from the store", prefix_);
    return std::move(*found);
  }

  bool has(const Reader& reader, const auto&... parts) const {
    return reader.get(key(parts...)).has_value();
  }

  void put(Transaction& txn, const Record& record, const auto&... parts) const {
    txn.put(key(parts...), encode(record));
  }

  void erase(Transaction& txn, const auto&... parts) const { txn.erase(key(parts...)); }

  /// Calls `visit(key, record)`, which must not write, in key order.
  void each(const Reader& reader, FunctionRef<void(std::string_view, Record&)> visit,
            const auto&... parts) const {
    reader.scan(key(parts...), "", [&](std::string_view whole_key, std::string_view bytes) {
      auto record = decode<Record>(bytes);
      visit(whole_key, record);
      return true;
    });
  }

  std::vector<Record> select(const Reader& reader, FunctionRef<bool(const Record&)> wanted,
                             const auto&... parts) const {
    std::vector<Record> found;
    each(
        reader,
        [&](std::string_view, Record& record) {
          if (wanted(record)) found.push_back(std::move(record));
        },
        parts...);
    return found;
  }

  std::vector<Record> all(const Reader& reader, const auto&... parts) const {
    return select(
        reader, [](const Record&) { return true; }, parts...);
  }

  void erase_if(Transaction& txn, FunctionRef<bool(const Record&)> unwanted,
                const auto&... parts) const {
    std::vector<std::string> keys;
    each(
        txn,
        [&](std::string_view whole_key, Record& record) {
          if (unwanted(record)) keys.emplace_back(whole_key);
        },
        parts...);
    for (const auto& whole_key : keys) txn.erase(whole_key);
  }

  void erase_all(Transaction& txn, const auto&... parts) const {
    erase_if(
        txn, [](const Record&) { return true; }, parts...);
  }

  std::vector<Record> take_all(Transaction& txn, const auto&... parts) const {
    auto taken = all(txn, parts...);
    erase_all(txn, parts...);
    return taken;
  }

 private:
  std::string_view prefix_;
};

/// Numbers that start at 1 and never repeat.
class Counter {
 public:
  constexpr explicit Counter(std::string_view name) : table_(name) {}

  std::int64_t value(const Reader& reader) const { return table_.find(reader).value_or(0); }

  std::int64_t next(Transaction& txn) const {
    const auto number = value(txn) + 1;
    table_.put(txn, number);
    return number;
  }

  /// Counts this number and those below it as used.
  void raise_to(Transaction& txn, std::int64_t number) const {
    if (number > value(txn)) table_.put(txn, number);
  }

 private:
  Table<std::int64_t> table_;
};

}  // namespace gaards::store
