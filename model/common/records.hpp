#pragma once

#include <optional>
#include <string>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/named.hpp"
#include "gsi/base/time.hpp"

// Values that several services exchange.
namespace gaards {

/// Something that an administrator should know about a named thing, and when it happens.
struct Notice {
  std::string kind;
  std::string name;
  Time time;
  std::string detail;
};

enum class InactiveState { removed, suspended, pending, rejected };
constexpr auto enum_names(InactiveState) {
  return names("Removed", "Suspended", "Pending", "Rejected");
}

/// A user or host of Dorian's who cannot act.
struct InactiveIdentity {
  GridIdentity identity;
  InactiveState state = InactiveState::removed;
};

struct AuditRecord {
  Time time;
  std::string type;
  std::string target;
  std::string reporter;
  std::string message;
};

/// The message matches in any part, the rest in whole. The times are inclusive.
struct AuditFilter {
  std::optional<std::string> target;
  std::optional<std::string> reporter;
  std::optional<std::string> type;
  std::optional<Time> from;
  std::optional<Time> until;
  std::optional<std::string> message;
};

}  // namespace gaards
