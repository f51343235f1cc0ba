#include "services/access/inquiry.hpp"

#include <algorithm>

#include "model/access/text.hpp"
#include "model/common/grid_map.hpp"
#include "model/grouper/expression.hpp"
#include "services/access/evaluators.hpp"
#include "services/access/names.hpp"

namespace gaards::access {
namespace {

bool combine(Combinator combinator, const std::vector<Vote>& votes) {
  const auto allowing = static_cast<std::size_t>(std::ranges::count(votes, Vote::allow));
  if (combinator == Combinator::all) return allowing > 0 && allowing == votes.size();
  if (combinator == Combinator::any)
    return allowing > 0 && std::ranges::count(votes, Vote::deny) == 0;
  const auto first = std::ranges::find_if(votes, [](Vote vote) { return vote != Vote::abstain; });
  return first != votes.end() && *first == Vote::allow;
}

}  // namespace

Facts Facts::gather(const store::Reader& reader, std::string_view resource,
                    const GridIdentity& identity) {
  Facts facts{.type = tables::types.find(reader, type_of(resource))};
  for (auto level = resource; facts.type && !level.empty(); level = parent_of(level)) {
    if (!facts.policy) facts.policy = tables::policies.find(reader, level);
    if (!facts.ownership) facts.ownership = tables::owners.find(reader, level);
    auto rights = tables::own_rights.all(reader, level, identity);
    std::ranges::move(tables::group_rights.all(reader, level), std::back_inserter(rights));
    if (!rights.empty()) facts.rights.push_back(std::move(rights));
  }
  return facts;
}

bool Person::cache(const std::string& url, const std::string& key,
                   const std::function<grouper::Expression()>& expression) {
  const auto [place, is_new] = known_.try_emplace({url, key});
  auto& known = place->second;
  try {
    if (is_new) known.holds = sources_.groups.satisfies(url, identity, expression());
  } catch (const Error& error) {
    known.failure = error.what();
  }
  if (known.failure) throw Error("{}", *known.failure);
  return known.holds;
}

bool Person::is_in(const std::string& group) {
  return cache("", "in " + group,
               [&] { return grouper::Expression{.queries = {{grouper::GroupName(group)}}}; });
}

bool Person::satisfies(const std::string& url, const std::string& expression) {
  return cache(url, "is " + expression, [&] { return grouper::parse_expression(expression); });
}

const Person::Standing& Person::standing_in(const std::string& vo) {
  if (const auto found = standings_.find(vo); found != standings_.end()) return found->second;
  if (!sources_.knows_vo(vo))
    throw Error("the virtual organisation {} is not known here", quote(vo));
  auto& standing = standings_[vo] = {{}, "the question came without her certificate"};
  try {
    if (certificate_) standing = {sources_.attributes_in(vo, *certificate_)};
  } catch (const Error& error) {
    standing.objection = error.what();
  }
  return standing;
}

const std::vector<std::string>& Person::accounts() {
  if (sources_.grid_mapfile.empty()) throw Error("access.grid_mapfile is not set");
  if (!accounts_) accounts_ = accounts_in_grid_map(sources_.grid_mapfile, identity);
  return *accounts_;
}

Decision decide(const Facts& facts, Person& person, const Question& question, bool explain) {
  if (!facts.type) return {false, {"There is no such type of resource."}};
  if (!facts.policy) return {false, {"No policy covers the resource."}};
  const auto& policy = *facts.policy;
  Decision decision;
  auto& reasons = decision.reasons;
  if (explain)
    reasons.push_back(fmt::format("The policy of {} is {}.", policy.resource, describe(policy)));
  std::vector<Vote> votes;
  bool has_failed = false;
  for (const auto& evaluator : policy.evaluators) {
    const auto& only = evaluator.operations;
    if (!only.empty() && std::ranges::count(only, question.operation) == 0) continue;
    const auto kind = name_of(evaluator.kind.value());
    try {
      const auto [vote, reason] = evaluate(evaluator, {facts, person, question.operation, explain});
      votes.push_back(vote);
      if (explain) reasons.push_back(fmt::format("{} {}: {}.", kind, name_of(vote), reason));
    } catch (const Error& error) {
      has_failed = true;
      reasons.push_back(fmt::format("{} failed, which denies: {}", kind, error.what()));
    }
  }
  decision.allowed = !has_failed && combine(policy.combinator.value(), votes);
  return decision;
}

}  // namespace gaards::access
