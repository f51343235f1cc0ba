// Dorian's audit records, which join the chain in the order of their times.

#include <algorithm>

#include "gsi/base/text.hpp"
#include "services/core/identity/records.hpp"
#include "services/migration/parts.hpp"
#include "services/platform/audit/chain.hpp"

namespace gaards::migration {
namespace {

/// caGrid kept no other trace of those whom it removed. Their names are not given out again.
void keep_tombstone(store::Transaction& txn, const AuditRecord& record,
                    std::set<std::string>& removed) {
  namespace tables = identity::tables;
  constexpr std::int64_t unknown_provider = -1;
  const auto name = fold(record.target);
  if (record.type == "AccountRemoved" && !tables::identities.has(txn, name)) {
    tables::identities.put(txn, {unknown_provider, ""}, name);
    removed.insert(record.target);
  }
  if (record.type == "LocalAccountRemoved" && !tables::local_accounts.has(txn, name))
    tables::removed_user_ids.put(txn, true, name);
}

}  // namespace

void carry_audit(const Carrier& carrier) {
  std::vector<audit::Entry> entries;
  for (const std::string part :
       {"federation", "host", "grid_account", "user_certificate", "identity_provider"}) {
    if (!carrier.from.has(part + "_auditor")) continue;
    carrier.from.each(part + "_auditor", [&](const Row& row) {
      entries.push_back(
          {part == "identity_provider" ? "dorian-idp" : "dorian",
           {row.time("occurred_at"), printable(row.text("event_type")),
            printable(row.text("target_id")), printable(row.text("reporting_party_id")),
            printable(row.text("message"))}});
      carrier.report.carried("audit records");
    });
  }
  std::ranges::stable_sort(entries, {},
                           [](const audit::Entry& entry) { return entry.record.time; });
  std::set<std::string> removed;
  for (std::span rest(entries); !rest.empty();) {
    const auto batch = rest.first(std::min<std::size_t>(rest.size(), 5000));
    carrier.store.write([&](store::Transaction& txn) {
      for (const auto& entry : batch) {
        audit::append(txn, carrier.store.audit_key(), entry);
        keep_tombstone(txn, entry.record, removed);
      }
    });
    rest = rest.subspan(batch.size());
  }
  for (const auto& identity : removed) {
    carrier.report.note(
        "removed user " + identity,
        "This server refuses her. caGrid deleted her certificates' records without revoking them, "
        "so no CRL lists one that has yet to expire; revoke it with gaards cert revoke.");
  }
}

}  // namespace gaards::migration
