#include "services/audit/trail.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"
#include "services/store/table.hpp"

namespace gaards::audit {
namespace {

struct Entry {
  std::string stream;
  AuditRecord record;

  static void fields(auto& archive, auto& entry) {
    auto& r = entry.record;
    archive(entry.stream, r.time, r.type, r.target, r.reporter, r.message);
  }
};

constexpr store::Table<Entry> entries("audit/record/");
constexpr store::Counter sequence("audit/sequence/");

bool matches(const AuditRecord& record, const AuditFilter& filter) {
  const auto equal = [](const std::optional<std::string>& wanted, const std::string& value) {
    return !wanted || fold(*wanted) == fold(value);
  };
  return record.time >= filter.from.value_or(Time::min()) &&
         record.time <= filter.until.value_or(Time::max()) && equal(filter.type, record.type) &&
         equal(filter.target, record.target) && equal(filter.reporter, record.reporter) &&
         matches_like(record.message, filter.message.value_or(""));
}

}  // namespace

void Trail::record(store::Transaction& txn, const Event& event) const {
  entries.put(txn,
              {stream_,
               {clock_.now(), std::string(event.type), printable(event.target),
                printable(event.reporter), printable(event.message)}},
              sequence.next(txn));
}

void Trail::record(const Event& event) const {
  store_.write([&](store::Transaction& txn) { record(txn, event); });
}

std::vector<AuditRecord> Trail::search(const AuditFilter& filter) const {
  // Records never change, so a long log can be read in slices that hold up no writer.
  constexpr std::int64_t slice = 2000;
  std::vector<AuditRecord> newest_first;
  auto last = store_.read([](const store::Reader& reader) { return sequence.value(reader); });
  for (; last > 0 && newest_first.size() < most_results; last -= slice) {
    const auto found = store_.read([&](const store::Reader& reader) {
      std::vector<AuditRecord> part;
      const auto end = entries.key(last);
      reader.scan(entries.key(), entries.key(std::max<std::int64_t>(1, last - slice + 1)),
                  [&](std::string_view key, std::string_view bytes) {
                    auto entry = store::decode<Entry>(bytes);
                    if (entry.stream == stream_ && matches(entry.record, filter))
                      part.push_back(std::move(entry.record));
                    return key < end;
                  });
      return part;
    });
    newest_first.insert(newest_first.end(), found.rbegin(), found.rend());
  }
  newest_first.resize(std::min(newest_first.size(), most_results));
  std::ranges::reverse(newest_first);
  return newest_first;
}

}  // namespace gaards::audit
