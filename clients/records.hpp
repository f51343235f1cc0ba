#pragma once

#include <optional>
#include <string>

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
