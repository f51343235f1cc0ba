#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/named.hpp"
#include "gsi/base/time.hpp"

// What the Credential Delegation Service and its clients exchange.
namespace gaards::cds {

inline constexpr std::string_view types_space = "http://gaards.cagrid.org/cds";
inline constexpr std::string_view key_space =
    "http://cds.gaards.cagrid.org/CredentialDelegationService/DelegatedCredential";

constexpr FaultType fault_named(std::string_view name, FaultKind kind = FaultKind::invalid) {
  return {"http://cds.gaards.cagrid.org/CredentialDelegationService/types", name,
          "org.cagrid.gaards.cds.stubs.types", kind};
}

constexpr FaultType lifetime_fault(std::string_view name) {
  return {"http://docs.oasis-open.org/wsrf/2004/06/wsrf-WS-ResourceLifetime-1.2-draft-01.xsd", name,
          "org.oasis.wsrf.lifetime"};
}

inline constexpr auto internal_fault = fault_named("CDSInternalFault", FaultKind::internal);
inline constexpr auto delegation_fault = fault_named("DelegationFault");
inline constexpr auto invalid_policy = fault_named("InvalidPolicyFault");
inline constexpr auto permission_denied = fault_named("PermissionDeniedFault", FaultKind::denied);
inline constexpr auto resource_unknown = lifetime_fault("ResourceUnknownFault");
inline constexpr auto not_destroyed = lifetime_fault("ResourceNotDestroyedFault");

enum class Status { approved, suspended, pending };
constexpr auto enum_names(Status) { return names("Approved", "Suspended", "Pending"); }

enum class Expiry { valid, expired };
constexpr auto enum_names(Expiry) { return names("Valid", "Expired"); }

enum class PolicyKind { unknown, identities, group };
constexpr auto enum_names(PolicyKind) { return names("unknown", "identities", "group"); }

/// Who may obtain a credential: the parties, or the members of a group at a Grid Grouper.
struct Policy {
  PolicyKind kind = PolicyKind::unknown;
  std::vector<GridIdentity> parties;
  std::string grouper_url;
  std::string group;
};

/// What each credential that is issued from a delegation is like, and who gets one.
struct Terms {
  Policy policy;
  int path_length = 0;
  std::optional<HoursMinutesSeconds> lifetime;  ///< Zero for as long as it can be.
};

/// Certificates in PEM, leaf first.
using ChainText = std::vector<std::string>;

struct Delegation {
  std::int64_t id = 0;
  GridIdentity owner;
  Status status = Status::pending;
  Terms terms;
  Time initiated;
  Time approved;
  Time expires;  ///< Zero while it is pending.
  ChainText chain;
};

struct Filter {
  std::optional<std::int64_t> id;
  std::optional<GridIdentity> owner;
  std::optional<Status> status;
  std::optional<Expiry> expiry;
};

/// A delegation's endpoint reference.
struct Reference {
  std::string url;
  std::int64_t id = 0;
};

/// A delegation as its delegates see it.
struct Offer {
  Reference reference;
  GridIdentity owner;
  int path_length = 0;
  Time expires;
  std::optional<HoursMinutesSeconds> lifetime;
};

enum class EventType { initiated, approved, status_updated, issued, denied };
constexpr auto enum_names(EventType) {
  return names("DelegationInitiated", "DelegationApproved", "DelegationStatusUpdated",
               "DelegatedCredentialIssued", "DelegatedCredentialAccessDenied");
}

struct Event {
  std::int64_t id = 0;
  GridIdentity source;
  EventType type = EventType::initiated;
  Time time;
  std::string message;
};

struct EventFilter {
  std::optional<std::int64_t> id;
  std::optional<GridIdentity> source;
  std::optional<EventType> type;
  std::optional<Time> from;
  std::optional<Time> until;
};

}  // namespace gaards::cds
