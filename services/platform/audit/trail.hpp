#pragma once

#include <functional>
#include <string>
#include <vector>

#include "model/audit/types.hpp"
#include "services/platform/store/store.hpp"

namespace gaards::audit {

/// A search returns the newest this many of its matches.
inline constexpr std::size_t most_results = 10'000;

struct Event {
  std::string_view type;
  std::string target;
  std::string reporter;
  std::string message;
};

/// One service's part of the audit log. All parts share one sequence of records.
class Trail {
 public:
  Trail(store::Store& store, const Clock& clock, std::string stream)
      : store_(store), clock_(clock), stream_(std::move(stream)) {}

  /// Records an event with the change that it is about: both are kept, or neither.
  void record(store::Transaction& txn, const Event& event) const;

  /// Records an event, such as a refusal, that changes nothing else.
  void record(const Event& event) const;

  /// Oldest first.
  std::vector<AuditRecord> search(const AuditFilter& filter) const;

 private:
  store::Store& store_;
  const Clock& clock_;
  std::string stream_;
};

using RecordTest = std::function<bool(const std::string& source, const AuditRecord&)>;

/// In all services' parts, oldest first. The search's person counts only by way of `also`.
std::vector<NumberedRecord> search_all(store::Store& store, const Search& search,
                                       const RecordTest& also = {});

}  // namespace gaards::audit
