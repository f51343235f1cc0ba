#pragma once

#include <optional>

#include "model/audit/types.hpp"
#include "services/platform/store/store.hpp"
#include "services/platform/store/table.hpp"

// The audit records of all services, in one sequence. Each has a link: a MAC, under a key that is
// not in the store, of its number, its content and the link before it.
namespace gaards::audit {

struct Entry {
  std::string stream;
  AuditRecord record;
  std::string link;  ///< Empty in a record from before the chain began.

  static void fields(auto& archive, auto& entry) {
    auto& r = entry.record;
    archive(entry.stream, r.time, r.type, r.target, r.reporter, r.message, entry.link);
  }
};

void append(store::Transaction& txn, const Secret& key, Entry entry);

/// Calls `visit` for the records before a number, newest first, until it returns false. It reads
/// in slices, and so holds up no writer.
void visit_back(store::Store& store, std::int64_t before,
                const std::function<bool(std::int64_t number, Entry&)>& visit);

/// Before the first new record: covers with one link the records that were written without any.
void begin_chain(store::Store& store);

Checkpoint head_of(const store::Reader& reader);

Verdict verify_chain(store::Store& store, const std::optional<Checkpoint>& earlier);

}  // namespace gaards::audit
