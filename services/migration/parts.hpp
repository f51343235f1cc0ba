#pragma once

#include <set>

#include "services/migration/import.hpp"
#include "services/platform/store/store.hpp"

namespace gaards::migration {

/// One database on its way into the store.
struct Carrier {
  Database& from;
  store::Store& store;
  Report& report;

  /// Calls `carry` for each row, many to a transaction.
  void write_each(const std::string& table,
                  FunctionRef<void(store::Transaction&, const Row&)> carry) const;
};

/// Returns the identities whose accounts were left out while they were not active.
std::set<std::string> carry_people(const Carrier& carrier, identity::Registry& dorian);
void carry_certificates(const Carrier& carrier, const identity::Registry& dorian,
                        const std::set<std::string>& barred);
void carry_audit(const Carrier& carrier);
void carry_trust(const Carrier& carrier, const gts::Core& core);
void carry_groups(const Carrier& carrier);

}  // namespace gaards::migration
