#include "services/vo/upgrade.hpp"

#include "services/vo/records.hpp"

namespace gaards::vo {
namespace {

struct FormerRevocation {
  std::int64_t serial = 0;
  Time since;
  Time expires;

  static void fields(auto& archive, auto& r) { archive(r.serial, r.since, r.expires); }
};

}  // namespace

void move_records_to_core(store::Transaction& txn) {
  constexpr store::Table<FormerRevocation> revocations("vo/revoked/");  // VO, serial
  constexpr store::Table<bool> crls("vo/crl/");                         // VO
  for (const auto& organisation : tables::organisations.all(txn)) {
    const auto ledger = ledger_of(organisation.name);
    for (const auto& [serial, since, expires] : revocations.all(txn, organisation.name)) {
      ledger.note_serial(txn, serial);
      ledger.set_listing(txn, {serial, ca_id, Time(), expires}, ca::Listing::final, since);
    }
    revocations.erase_all(txn, organisation.name);
    // It is made again when it is asked for. Its number was a count, and the next one's is the
    // time.
    crls.erase(txn, organisation.name);
  }
  for (const auto& grant : tables::grants.all(txn)) {
    if (grant.serial) ledger_of(grant.vo).note_serial(txn, *grant.serial);
    if (!grant.code.empty()) tables::codes.add(txn, GrantSecret::of(grant, grant.code));
    if (!grant.token.empty()) tables::tokens.add(txn, GrantSecret::of(grant, grant.token));
  }
}

}  // namespace gaards::vo
