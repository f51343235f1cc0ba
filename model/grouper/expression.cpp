#include "model/grouper/expression.hpp"

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::grouper {
namespace {

/// Grid Grouper's expressions negate only single groups, so a "not" is pushed down to those.
class ExpressionParser {
 public:
  explicit ExpressionParser(std::string_view text) : rest_(text) {}

  Expression whole() {
    auto expression = series("or", false, 0);
    if (!peek().empty()) throw expected("'and', 'or' or the end");
    return expression;
  }

 private:
  static constexpr int deepest = 12;

  Expression series(std::string_view joiner, bool negated, int depth) {
    const bool is_or = joiner == "or";
    Expression joined{is_or != negated ? Relation::any_of : Relation::all_of, {}, {}};
    do {
      if (is_or) {
        joined.expressions.push_back(series("and", negated, depth));
      } else {
        add_term(joined, negated, depth);
      }
    } while (take(joiner));
    if (joined.queries.empty() && joined.expressions.size() == 1) return joined.expressions.front();
    return joined;
  }

  void add_term(Expression& joined, bool negated, int depth) {
    while (take("not")) negated = !negated;
    if (take("(")) {
      if (depth == deepest) throw Error("the expression is deeper than the limit of {}", deepest);
      joined.expressions.push_back(series("or", negated, depth + 1));
      if (!take(")")) throw expected("')'");
      return;
    }
    auto name = peek();
    if (name.find(':') == std::string_view::npos) throw expected("a group's name, with its stem");
    take(name);
    if (name.front() == '"') name = name.substr(1, name.size() - 2);
    joined.queries.push_back(
        {GroupName(std::string(name)), negated ? Wanted::not_member_of : Wanted::member_of});
  }

  std::string_view peek() {
    rest_ = trim(rest_);
    if (rest_.starts_with('(') || rest_.starts_with(')')) return rest_.substr(0, 1);
    if (!rest_.starts_with('"')) return rest_.substr(0, rest_.find_first_of(" \t\r\n()\""));
    const auto end = rest_.find('"', 1);
    if (end == std::string_view::npos) throw Error("a quotation in the expression is not closed");
    return rest_.substr(0, end + 1);
  }

  bool take(std::string_view word) {
    if (peek() != word) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  Error expected(std::string_view what) {
    return Error("the expression needs {} at {}", what, rest_.empty() ? "its end" : quote(rest_));
  }

  std::string_view rest_;
};

}  // namespace

Expression parse_expression(std::string_view text) { return ExpressionParser(text).whole(); }

std::vector<GroupName> groups_in(const Expression& expression) {
  std::vector<GroupName> groups;
  groups.reserve(expression.queries.size());
  for (const auto& query : expression.queries) groups.push_back(query.group);
  for (const auto& inner : expression.expressions) {
    for (auto& group : groups_in(inner)) groups.push_back(std::move(group));
  }
  return groups;
}

}  // namespace gaards::grouper
