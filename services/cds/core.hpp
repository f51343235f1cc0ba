#pragma once

#include "gsi/x509/validator.hpp"
#include "services/cds/records.hpp"
#include "services/cds/settings.hpp"
#include "services/grouper/membership_resolver.hpp"
#include "services/platform/audit/trail.hpp"
#include "services/platform/caller.hpp"

namespace gaards::cds {

using store::Reader;
using store::Transaction;

inline constexpr Duration approval_window = std::chrono::minutes(2);

/// What the service's operations share.
struct Core {
  store::Store& store;
  const Clock& clock;
  Settings settings;
  Profile profile;
  Secret sealing_key;
  const grouper::MembershipResolver& groups;

  /// Judges a chain as the container would a caller's, now.
  std::function<x509::Verdict(const x509::Chain&)> judge;

  std::string resource_url;  ///< Of DelegatedCredentialPortType.
  audit::Trail trail{store, clock, "cds"};

  bool is_live(const Delegation& delegation) const {
    return delegation.status == Status::approved && clock.now() < delegation.expires;
  }

  void audit(Transaction& txn, EventType type, std::int64_t id, const Caller& caller,
             std::string message) const {
    trail.record(txn, {name_of(type), std::to_string(id), caller.label(), std::move(message)});
  }
};

}  // namespace gaards::cds
