#pragma once

#include <utility>

#include "gsi/base/named.hpp"
#include "services/platform/store/table.hpp"

namespace gaards::store {

/// One call of an import, which may take several because a request is of limited size.
template <class Row>
struct BatchPart {
  std::string batch;
  std::vector<Row> rows;
  /// Given with the last part: how many rows the batch has in all.
  std::optional<int> total;
};

/// Keeps the parts of imports aside until each is whole.
template <class Row>
class Staging {
 public:
  constexpr Staging(std::string_view parts, std::string_view counts, std::int64_t most_rows,
                    FaultType refusal)
      : parts_(parts), counts_(counts), most_rows_(most_rows), refusal_(refusal) {}

  /// With the last part it returns all the rows, and forgets them.
  std::optional<std::vector<Row>> add(Transaction& txn, Time now, const std::string& target,
                                      const std::string& caller, const BatchPart<Row>& part) const {
    const auto before = counts_.find(txn, target, caller, part.batch).value_or(0);
    const auto count = before + std::ssize(part.rows);
    if (count > most_rows_)
      throw Fault(refusal_, "An import may have at most {} rows.", most_rows_);
    if (!part.total) {
      parts_.put(txn, {now, part.rows}, target, caller, part.batch, before);
      counts_.put(txn, count, target, caller, part.batch);
      return std::nullopt;
    }
    std::vector<Row> rows;
    for (auto& earlier : parts_.take_all(txn, target, caller, part.batch))
      std::ranges::move(earlier.rows, std::back_inserter(rows));
    rows.insert(rows.end(), part.rows.begin(), part.rows.end());
    if (std::ssize(rows) != *part.total)
      throw Fault(refusal_, "The batch should have {} rows, and has {}. Nothing was imported.",
                  *part.total, rows.size());
    counts_.erase(txn, target, caller, part.batch);
    return rows;
  }

  /// Drops the parts of imports that were begun over an hour ago.
  void drop_abandoned(Transaction& txn, Time now) const {
    std::vector<std::string> keys;
    parts_.each(txn, [&](std::string_view key, const Part& part) {
      if (part.at + std::chrono::hours(1) > now) return;
      keys.emplace_back(key);
      keys.push_back(counts_.key(parts_.part(key, 0), parts_.part(key, 1), parts_.part(key, 2)));
    });
    for (const auto& key : keys) txn.erase(key);
  }

 private:
  struct Part {
    Time at;
    std::vector<Row> rows;

    static void fields(auto& archive, auto& r) { archive(r.at, r.rows); }
  };

  Table<Part> parts_;           // target, caller, batch, offset
  Table<std::int64_t> counts_;  // target, caller, batch
  std::int64_t most_rows_;
  FaultType refusal_;
};

}  // namespace gaards::store
