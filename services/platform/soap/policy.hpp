#pragma once

#include <map>
#include <string>
#include <vector>

#include "gsi/base/time.hpp"
#include "services/platform/caller.hpp"

namespace gaards::container {

/// What is asked of a call under one mechanism. `integrity` and `either` both take a call that is
/// signed or encrypted; caGrid's clients read the first as "sign" and the second as "encrypt".
enum class Demand { off, integrity, either, privacy };
constexpr auto enum_names(Demand) { return names("off", "integrity", "either", "privacy"); }

/// How an operation may be called.
struct Policy {
  Demand transport = Demand::privacy;
  Demand message = Demand::privacy;
  Demand conversation = Demand::privacy;

  /// Throws a Fault that says what would be accepted.
  void enforce(std::string_view operation, const Caller& caller) const;

  bool operator==(const Policy&) const = default;
};

struct ServicePolicy {
  Policy usual;
  std::map<std::string, Policy, std::less<>> operations;

  /// An operation that carries a secret always needs privacy.
  Policy of(std::string_view operation) const;
};

/// docs/settings.md explains each.
struct MessageSettings {
  Duration message_age = std::chrono::minutes(5);
  Duration conversation_lifetime = std::chrono::hours(12);
  std::vector<std::string> origins;  ///< To which a signed message may be addressed.
};

inline constexpr Duration largest_message_age = std::chrono::hours(1);

}  // namespace gaards::container
