#pragma once

#include <algorithm>
#include <span>
#include <stdexcept>
#include <string_view>
#include <vector>

namespace gaards {

/// Costly operations (password hashing, outbound calls, long listings) get threads of their own,
/// so that a queue of them delays no check. An instant one is first tried on the event loop, and
/// so must change nothing before any step that waits; see non_blocking.hpp.
enum class Cost { instant, cheap, costly };

/// Whether a request or its reply holds a password, a token or an assertion. Neither side lets
/// those travel without encryption, whatever its settings say.
enum Content { no_secret, has_secret };

/// The role that a piece of work needs.
/// `Role` has a function `admits_anonymous` beside it.
template <class Role>
struct Rule {
  std::string_view operation;
  Role role;
};

/// A row of a service's access table, which is the one place that says who may call an operation
/// and whether it carries a secret. Neither has a default.
template <class Role>
struct AccessRow : Rule<Role> {
  constexpr AccessRow(std::string_view name, Role needed, Content its_content,
                      Cost its_cost = Cost::cheap)
      : Rule<Role>{name, needed}, content(its_content), cost(its_cost) {}

  Content content;
  Cost cost;
};

/// The roles of a service whose domain code decides the rest.
enum class Callers { anyone, identified };
constexpr bool admits_anonymous(Callers callers) { return callers == Callers::anyone; }

/// The row for an operation. In a constant expression, a missing one stops the build.
template <class Role, std::size_t Size>
constexpr Rule<Role> find_rule(const AccessRow<Role> (&table)[Size], std::string_view operation) {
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
std::vector<OperationRule> operation_rules(const AccessRow<Role> (&table)[Size]) {
  std::vector<OperationRule> rules;
  for (const auto& rule : table)
    rules.push_back({rule.operation, admits_anonymous(rule.role), rule.cost});
  return rules;
}

/// For operations that, under this server's settings, wait for another server.
inline void make_costly(std::vector<OperationRule>& rules,
                        std::initializer_list<std::string_view> operations) {
  for (auto& rule : rules) {
    if (std::ranges::count(operations, rule.operation) > 0) rule.cost = Cost::costly;
  }
}

}  // namespace gaards
