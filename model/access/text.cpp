#include "model/access/text.hpp"

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::access {
namespace {

constexpr std::string_view if_owner = "own:";

/// Takes off the end of `text` from the first `mark`, and returns what followed the mark.
std::optional<std::string> cut_from(std::string_view& text, char mark) {
  const auto at = text.find(mark);
  if (at == std::string_view::npos) return std::nullopt;
  std::string tail(text.substr(at + 1));
  text = text.substr(0, at);
  return tail;
}

}  // namespace

std::vector<std::string> parse_operations(std::string_view text) {
  std::vector<std::string> operations;
  for (const auto each : split(text, ',')) {
    if (!is_blank(each)) operations.emplace_back(trim(each));
  }
  return operations;
}

Role parse_role(std::string_view text) {
  const auto operations = cut_from(text, '=');
  if (!operations) throw Error("the role {} must be given as NAME=OPERATIONS", quote(text));
  Role role{std::string(text), {}, {}};
  for (const auto& operation : parse_operations(*operations)) {
    if (operation.starts_with(if_owner)) {
      role.operations_if_owner.push_back(operation.substr(if_owner.size()));
    } else {
      role.operations.push_back(operation);
    }
  }
  return role;
}

std::string describe(const Role& role) {
  auto operations = role.operations;
  for (const auto& each : role.operations_if_owner)
    operations.push_back(std::string(if_owner) + each);
  return role.name + "=" + join(operations, ",");
}

Evaluator parse_evaluator(std::string_view text) {
  Evaluator evaluator;
  evaluator.argument = cut_from(text, '=');
  evaluator.url = cut_from(text, '@');
  if (const auto listed = cut_from(text, '(')) {
    if (!listed->ends_with(')')) throw Error("an evaluator's operations must end with ')'");
    evaluator.operations = parse_operations(listed->substr(0, listed->size() - 1));
  }
  evaluator.kind = parse_enum<EvaluatorKind>(text);
  return evaluator;
}

std::string describe(const Evaluator& evaluator) {
  std::string text(evaluator.kind ? name_of(*evaluator.kind) : "");
  if (!evaluator.operations.empty()) text += "(" + join(evaluator.operations, ",") + ")";
  if (evaluator.url) text += "@" + *evaluator.url;
  return evaluator.argument ? text + "=" + *evaluator.argument : text;
}

std::string describe(const Policy& policy) {
  std::vector<std::string> evaluators;
  evaluators.reserve(policy.evaluators.size());
  for (const auto& each : policy.evaluators) evaluators.push_back(describe(each));
  return fmt::format("{} of: {}", name_of(policy.combinator.value_or(Combinator::any)),
                     join(evaluators, "; "));
}

std::string describe(const Right& right) {
  return fmt::format("{} is {}{}", right.subject, right.is_exception ? "excepted from " : "",
                     right.role);
}

}  // namespace gaards::access
