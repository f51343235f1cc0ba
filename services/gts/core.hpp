#pragma once

#include "gsi/base/text.hpp"
#include "gsi/profile.hpp"
#include "model/gts/access.hpp"
#include "model/gts/faults.hpp"
#include "services/gts/records.hpp"
#include "services/gts/settings.hpp"
#include "services/platform/audit/trail.hpp"
#include "services/platform/caller.hpp"

namespace gaards::gts {

using store::Reader;
using store::Transaction;

/// What the parts of the trust service share.
struct Core {
  store::Store& store;
  const Clock& clock;
  Settings settings;
  Profile profile;
  audit::Trail trail{store, clock, "gts"};

  /// Throws PermissionDeniedFault. `authority` is the CA concerned, for a manager.
  static void require(const Reader& reader, const Caller& caller, const AccessRule& rule,
                      const std::string& authority = "");
  void require(const Caller& caller, const AccessRule& rule,
               const std::string& authority = "") const;

  /// Checks the caller in the same transaction as the work.
  template <class Body>
  auto write(const Caller& caller, const AccessRule& rule, const Body& body) const {
    return store.write([&](Transaction& txn) {
      require(txn, caller, rule);
      return body(txn);
    });
  }

  /// An origin as clients see it.
  Origin shown(const Origin& origin) const {
    return is_local(origin) ? Origin{true, settings.url, settings.url} : origin;
  }

  /// Throws `refusal` unless the record was made here, and the update leaves its origin alone.
  void require_own(const Origin& stored, const Origin& given, const FaultType& refusal) const;
};

}  // namespace gaards::gts
