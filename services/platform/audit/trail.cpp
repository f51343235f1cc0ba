#include "services/platform/audit/trail.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"
#include "services/platform/audit/chain.hpp"

namespace gaards::audit {
namespace {

AuditFilter folded(AuditFilter filter) {
  for (auto* wanted : {&filter.type, &filter.target, &filter.reporter}) {
    if (*wanted) *wanted = fold(**wanted);
  }
  return filter;
}

bool matches(const AuditRecord& record, const AuditFilter& filter) {
  const auto equal = [](const std::optional<std::string>& wanted, const std::string& value) {
    return !wanted || *wanted == fold(value);
  };
  return record.time >= filter.from.value_or(Time::min()) &&
         record.time <= filter.until.value_or(Time::max()) && equal(filter.type, record.type) &&
         equal(filter.target, record.target) && equal(filter.reporter, record.reporter) &&
         (!filter.message || matches_like(record.message, *filter.message));
}

}  // namespace

void Trail::record(store::Transaction& txn, const Event& event) const {
  append(txn, store_.audit_key(),
         {stream_,
          {clock_.now(), std::string(event.type), printable(event.target),
           printable(event.reporter), printable(event.message)}});
}

void Trail::record(const Event& event) const {
  store_.write([&](store::Transaction& txn) { record(txn, event); });
}

std::vector<AuditRecord> Trail::search(const AuditFilter& filter) const {
  std::vector<AuditRecord> records;
  for (auto& found : search_all(store_, {.filter = filter, .source = stream_}))
    records.push_back(std::move(found.record));
  return records;
}

std::vector<NumberedRecord> search_all(store::Store& store, const Search& search,
                                       const RecordTest& also) {
  const auto limit =
      search.limit ? std::min<std::size_t>(*search.limit, most_results) : most_results;
  const auto filter = folded(search.filter);
  std::vector<NumberedRecord> found;
  visit_back(store, std::max<std::int64_t>(1, search.before.value_or(INT64_MAX)),
             [&](std::int64_t number, Entry& entry) {
               if ((!search.source || search.source == entry.stream) &&
                   matches(entry.record, filter) && (!also || also(entry.stream, entry.record))) {
                 found.push_back({number, std::move(entry.stream), std::move(entry.record)});
               }
               return found.size() < limit;
             });
  std::ranges::reverse(found);
  return found;
}

}  // namespace gaards::audit
