#pragma once

#include <span>
#include <stdexcept>
#include <string_view>
#include <vector>

namespace gaards {

/// Costly operations (password hashing, outbound calls, long listings) get threads of their own,
/// so that a queue of them delays no check. An instant one is first tried on the event loop, and
/// so must change nothing before any step that waits; see haste.hpp.
enum class Cost { instant, cheap, costly };

/// A line of a service's access table, which is the one place that says who may call what.
/// `Role` has a function `admits_anonymous` beside it.
template <class Role>
struct Rule {
  std::string_view operation;
  Role role;
  Cost cost = Cost::cheap;
};

/// The line for an operation. In a constant expression, a missing one stops the build.
template <class Role, std::size_t Size>
constexpr Rule<Role> find_rule(const Rule<Role> (&table)[Size], std::string_view operation) {
  for (const auto& rule : table) {
    if (rule.operation == operation) return rule;
  }
  throw std::logic_error("an operation has no access rule");
}

/// What the container enforces, and publishes as security metadata, of a line.
struct OperationRule {
  std::string_view operation;
  bool anonymous = false;
  Cost cost = Cost::cheap;
  /// It takes an anonymous call, and has nothing to say to one. caGrid's clients leave their
  /// certificate out wherever the metadata allows that, so the metadata asks for it.
  bool wants_credential = false;
};

template <class Role, std::size_t Size>
std::vector<OperationRule> operation_rules(const Rule<Role> (&table)[Size]) {
  std::vector<OperationRule> rules;
  for (const auto& rule : table)
    rules.push_back({rule.operation, admits_anonymous(rule.role), rule.cost});
  return rules;
}

}  // namespace gaards
