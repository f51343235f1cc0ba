#pragma once

#include "gsi/base/named.hpp"
#include "gsi/base/secret.hpp"
#include "services/platform/store/paging.hpp"

// The one table of bearer secrets: sessions, codes, tokens and mailed links. Only a secret's
// SHA-256 is stored, which is its id.
namespace gaards::identity {

class Core;

/// 160 random bits in hex, the size of GridAuth's.
Secret new_token();
std::string id_of(const Secret& token);

/// What every kind of secret has. A kind's record derives from this, and stores it first.
struct HeldSecret {
  std::string id;
  GridIdentity owner;  ///< Empty if she has no grid identity yet.
  /// See generation_of. A mailed link has none: it serves one who has lost all else, or who waits
  /// for approval, and ends only while she is suspended or removed.
  std::optional<std::int64_t> generation;
  Time expires;

  /// It has not expired, and its owner's standing has not ended it.
  bool is_in_force(const Core& core, const store::Reader& reader) const;

  static void fields(auto& archive, auto& r) { archive(r.id, r.owner, r.generation, r.expires); }
};

template <class Record>
auto& held_part(Record& record) {
  return static_cast<std::conditional_t<std::is_const_v<Record>, const HeldSecret&, HeldSecret&>>(
      record);
}

/// The secrets of one kind.
template <class Record>
class Secrets {
 public:
  constexpr explicit Secrets(std::string_view kind) : kind_(kind) {}

  std::optional<Record> find(const store::Reader& reader, const std::string& id) const {
    return table.find(reader, kind_, id);
  }
  /// Nothing unless it is in force.
  std::optional<Record> verify(const Core& core, const store::Reader& reader,
                               const Secret& token) const {
    auto record = find(reader, id_of(token));
    return record && record->is_in_force(core, reader) ? std::move(record) : std::nullopt;
  }
  std::vector<Record> of(const store::Reader& reader, const GridIdentity& owner) const {
    std::vector<Record> hers;
    for (const auto& id : owned.all(reader, owner, kind_))
      hers.push_back(table.get(reader, kind_, id));
    return hers;
  }
  /// It reads in slices, and so holds up no writer.
  std::vector<Record> select(store::Store& store,
                             FunctionRef<bool(const store::Reader&, const Record&)> wanted) const {
    return find_page(store, table, {.size = SIZE_MAX}, wanted, kind_).records;
  }

  void add(store::Transaction& txn, const Record& record) const {
    update(txn, record);
    if (!record.owner.empty()) owned.put(txn, record.id, record.owner, kind_, record.id);
  }
  void update(store::Transaction& txn, const Record& record) const {
    table.put(txn, record, kind_, record.id);
  }
  /// Returns it, if it was there.
  std::optional<Record> erase(store::Transaction& txn, const std::string& id) const {
    auto record = find(txn, id);
    if (!record) return record;
    table.erase(txn, kind_, id);
    if (!record->owner.empty()) owned.erase(txn, record->owner, kind_, id);
    return record;
  }
  void erase_expired(store::Store& store, Time now) const {
    const auto expired = select(
        store, [now](const store::Reader&, const Record& each) { return now >= each.expires; });
    if (expired.empty()) return;
    store.write([&](store::Transaction& txn) {
      for (const auto& each : expired) erase(txn, each.id);
    });
  }

 private:
  static constexpr store::Table<Record> table{"identity/secret/"};          // kind, id
  static constexpr store::Table<std::string> owned{"identity/secret-of/"};  // owner, kind, id

  std::string_view kind_;
};

}  // namespace gaards::identity
