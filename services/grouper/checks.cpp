#include "services/grouper/checks.hpp"

namespace gaards::grouper {
namespace {

class ExpressionCheck {
 public:
  ExpressionCheck(View& view, const Subject& subject) : view_(view), subject_(subject) {}

  bool evaluate(const Expression& expression) {
    if (expression.queries.empty() && expression.expressions.empty())
      throw Fault(runtime_fault, "Invalid Expression: a part of it is empty.");
    const bool decisive =
        required(expression.relation, "expression's logicRelation") == Relation::any_of;
    for (const auto& inner : expression.expressions) {
      if (evaluate(inner) == decisive) return decisive;
    }
    for (const auto& query : expression.queries) {
      if (evaluate(query) == decisive) return decisive;
    }
    return !decisive;
  }

 private:
  bool evaluate(const Query& query) {
    if (++queries_ > most_checks)
      throw Fault(runtime_fault, "The expression needs more queries than the limit of {}.",
                  most_checks);
    const auto* group = or_fault(runtime_fault, "The expression cannot be evaluated",
                                 [&] { return &view_.group(query.group); });
    if (!party_) party_.emplace(view_.party(subject_));
    return view_.is_member(*party_, *group) ==
           (required(query.wanted, "query's MembershipStatus") == Wanted::member_of);
  }

  View& view_;
  const Subject& subject_;
  std::optional<Party> party_;
  std::size_t queries_ = 0;
};

}  // namespace

bool is_member_of(View& view, const GroupName& name, const Subject& subject,
                  std::optional<MemberFilter> filter) {
  const auto& group = view.group(name);
  auto party = view.party(subject);
  const auto kind = required(filter, "member filter");
  if (kind == MemberFilter::composite)
    throw Fault(runtime_fault, "isMemberOf does not take the filter CompositeMembers; use All.");
  if (kind == MemberFilter::immediate && !view.may(group, Privilege::read))
    return view.all.belonging.is(group, kind);
  return view.is_member(party, group, kind);
}

bool satisfies(View& view, const Subject& subject, const Expression& expression) {
  return ExpressionCheck(view, subject).evaluate(expression);
}

std::vector<Answer> check_all(View& view, const std::vector<Check>& checks) {
  if (checks.size() > most_checks)
    throw Fault(runtime_fault, "A call may hold at most {} checks.", most_checks);
  std::vector<Answer> answers;
  std::optional<Party> party;  // Checks about one subject share what is worked out for her.
  for (const auto& check : checks) {
    try {
      const auto& group = view.group(check.group);
      if (!party || party->subject != check.subject) party.emplace(view.party(check.subject));
      answers.push_back({view.is_member(*party, group), std::nullopt});
    } catch (const Fault& fault) {
      answers.push_back({false, fault.what()});
    }
  }
  return answers;
}

}  // namespace gaards::grouper
