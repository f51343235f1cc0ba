#include "services/access/evaluators.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"
#include "model/access/text.hpp"
#include "model/grouper/expression.hpp"
#include "services/access/names.hpp"

namespace gaards::access {
namespace {

constexpr std::size_t most_evaluators = 16;
constexpr std::size_t longest_argument = 2048;

bool lists(const std::vector<std::string>& operations, const Case& asked) {
  return std::ranges::count(operations, asked.operation) > 0;
}

bool is_owner(const Case& asked) {
  return asked.facts.ownership && asked.facts.ownership->owner == asked.person.identity;
}

bool bears_on(const Right& right, const Case& asked) {
  const auto& roles = asked.facts.type->roles;
  const auto role = std::ranges::find(roles, right.role, &Role::name);
  if (role == roles.end()) throw Error("the role {} is not defined", right.role);
  const bool covers = lists(role->operations, asked) || (lists(role->operations_if_owner, asked) &&
                                                         (right.is_exception || is_owner(asked)));
  return covers && (is_identity(right.subject) || asked.person.is_in(right.subject));
}

/// The nearest level that says anything of her decides, and there an exception outranks a right.
Opinion by_roles(const Case& asked) {
  for (const auto& level : asked.facts.rights) {
    for (const bool exceptions : {true, false}) {
      const auto found = std::ranges::find_if(level, [&](const Right& right) {
        return right.is_exception == exceptions && bears_on(right, asked);
      });
      if (found != level.end()) {
        return {exceptions ? Vote::deny : Vote::allow,
                asked.explains ? fmt::format("on {}, {}", found->resource, describe(*found)) : ""};
      }
    }
  }
  return {Vote::abstain, "no role of hers covers " + asked.operation};
}

Opinion by_owner(const Case& asked) {
  if (!is_owner(asked)) return {Vote::abstain, "she is not the owner"};
  const bool allows = lists(asked.facts.type->owner_operations, asked);
  return {allows ? Vote::allow : Vote::abstain,
          fmt::format("she owns {}, and owners {} {}", asked.facts.ownership->resource,
                      allows ? "may" : "have no right to", asked.operation)};
}

Opinion by_groups(const Evaluator& evaluator, const Case& asked) {
  const auto& expression = evaluator.argument.value();
  return asked.person.satisfies(evaluator.url.value_or(""), expression)
             ? Opinion{Vote::allow, "she satisfies " + expression}
             : Opinion{Vote::abstain, "she does not satisfy " + expression};
}

/// "VO" for any member, or "VO/role:NAME" or "VO/group:NAME".
std::pair<std::string, std::string> wanted_attribute(const std::string& argument) {
  const auto at = argument.find('/');
  return {argument.substr(0, at), at == std::string::npos ? "" : argument.substr(at + 1)};
}

Opinion by_attribute(const Evaluator& evaluator, const Case& asked) {
  const auto [vo, wanted] = wanted_attribute(evaluator.argument.value());
  const auto& [attributes, objection] = asked.person.standing_in(vo);
  if (objection) return {Vote::abstain, *objection};
  const bool has = wanted.empty() || std::ranges::count(attributes, wanted) > 0;
  return {has ? Vote::allow : Vote::abstain,
          fmt::format("{} {} that she has {}", vo, has ? "says" : "does not say",
                      wanted.empty() ? "membership" : wanted)};
}

Opinion by_grid_map(const Evaluator& evaluator, const Case& asked) {
  const auto& accounts = asked.person.accounts();
  const bool is_mapped = evaluator.argument ? std::ranges::count(accounts, *evaluator.argument) > 0
                                            : !accounts.empty();
  return {
      is_mapped ? Vote::allow : Vote::abstain,
      "the grid-mapfile maps her to " + (accounts.empty() ? "no account" : join(accounts, ", "))};
}

void check_argument(const Evaluator& evaluator, const Caller& author, const Sources& sources) {
  const auto argument = evaluator.argument.value_or("");
  if (argument.size() > longest_argument)
    throw Error("an argument may have at most {} bytes", longest_argument);
  if (evaluator.kind == EvaluatorKind::groups) {
    for (const auto& group : groups_in(grouper::parse_expression(argument)))
      sources.groups.require_usable(author, evaluator.url.value_or(""), group);
    return;
  }
  if (evaluator.url) throw Error("only groups takes an address");
  if (evaluator.kind == EvaluatorKind::gridmap) {
    if (sources.grid_mapfile.empty())
      throw Error("gridmap needs access.grid_mapfile in the server's settings");
    return;
  }
  const auto [vo, wanted] = wanted_attribute(argument);
  if (argument != vo && !wanted.starts_with("role:") && !wanted.starts_with("group:"))
    throw Error("attribute takes VO, VO/role:NAME or VO/group:NAME");
  if (!sources.knows_vo(vo))
    throw Error("{} is neither a virtual organisation here nor in access.other_vos", quote(vo));
}

/// Whether it says only who someone is, and nothing of what she may do.
bool is_about_persons(const Evaluator& evaluator) {
  return evaluator.kind != EvaluatorKind::roles && evaluator.kind != EvaluatorKind::owner;
}

}  // namespace

Opinion evaluate(const Evaluator& evaluator, const Case& asked) {
  switch (evaluator.kind.value()) {
    case EvaluatorKind::roles:
      return by_roles(asked);
    case EvaluatorKind::owner:
      return by_owner(asked);
    case EvaluatorKind::groups:
      return by_groups(evaluator, asked);
    case EvaluatorKind::attribute:
      return by_attribute(evaluator, asked);
    case EvaluatorKind::gridmap:
      return by_grid_map(evaluator, asked);
  }
  throw Error("the kind of evaluator is unknown");
}

void check_policy(const Policy& policy, const Caller& author, const Sources& sources) {
  const auto& evaluators = policy.evaluators;
  if (evaluators.size() > most_evaluators)
    throw Error("it may have at most {} evaluators", most_evaluators);
  const bool is_narrowed =
      policy.combinator == Combinator::all && std::ranges::any_of(evaluators, [](const auto& each) {
        return !is_about_persons(each) && each.operations.empty();
      });
  for (const auto& evaluator : evaluators) {
    if (!evaluator.kind) throw Error("an evaluator's kind is missing");
    const auto kind = name_of(*evaluator.kind);
    for (const auto& operation : evaluator.operations) check_word("an operation", operation);
    if (!is_about_persons(evaluator)) {
      if (evaluator.argument || evaluator.url) throw Error("{} takes no argument or address", kind);
      continue;
    }
    if (evaluator.operations.empty() && !is_narrowed) {
      throw Error(
          "{} would allow every operation; list some, or combine it by 'all' with roles or owner",
          kind);
    }
    check_argument(evaluator, author, sources);
  }
}

}  // namespace gaards::access
