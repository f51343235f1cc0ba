#include "services/grouper/explanation.hpp"

#include <algorithm>

namespace gaards::grouper {
namespace {

constexpr std::size_t most_near_misses = 100;

class Explainer {
 public:
  Explainer(View& view, Party& party) : view_(view), party_(party) {}

  std::vector<Step> steps;

  void explain(const GroupNode& group, int depth) {
    const bool member = party_.belonging.is(group);
    const auto say = [&](std::string reason) {
      steps.push_back({depth, view_.label(group), member, std::move(reason)});
    };
    if (!explained_.insert(group.id).second) return say("As above.");
    if (!view_.may(group, Privilege::read)) return say("You may not read this group.");
    if (const auto& composite = group.composite) {
      constexpr auto rules =
          names("It holds whoever is in either of two groups.",
                "It holds whoever is in both of two groups.",
                "It holds whoever is in the first of two groups and not in the second.");
      say(std::string(rules.at(static_cast<std::size_t>(composite->type))));
      explain(*view_.graph.group(composite->left), depth + 1);
      return explain(*view_.graph.group(composite->right), depth + 1);
    }
    if (party_.belonging.is(group, MemberFilter::immediate))
      return say("An immediate member: " + terms(group, party_.subject));
    if (member) {
      const auto& way = *party_.belonging.ways_into(group, true).at(0);
      say("Through a member group: " + terms(group, Subject(view_.uuid(way))));
      return explain(way, depth + 1);
    }
    const auto lapsed = terms(group, party_.subject);
    say(fmt::format(
        "{}{}",
        lapsed.empty() ? "Not an immediate member."
                       : "The immediate membership is not in force: " + lapsed,
        group.subgroups.empty()
            ? ""
            : fmt::format(" Not in through any of its {} member groups.", group.subgroups.size())));
    explain_near_misses(group, depth + 1);
  }

 private:
  void explain_near_misses(const GroupNode& group, int depth) {
    const auto& candidates = party_.belonging.candidates();
    for (const auto id : group.subgroups) {
      if (!candidates.contains(id) || steps.size() >= most_near_misses) continue;
      const auto& inner = *view_.graph.group(id);
      if (view_.graph.is_in_force(group.id, id, view_.now)) {
        explain(inner, depth);
      } else {
        steps.push_back({depth, view_.label(inner), party_.belonging.is(inner),
                         "This group's own membership is not in force: " +
                             terms(group, Subject(view_.uuid(inner)))});
      }
    }
  }

  std::string terms(const GroupNode& group, const Subject& subject) const {
    const auto record = tables::members.find(view_.reader, view_.uuid(group), subject);
    if (!record) return "";
    return fmt::format("added by {} at {}{}{}.", record->granted.by.str(),
                       format_time(record->granted.at),
                       record->starts ? ", from " + format_time(*record->starts) : "",
                       record->ends ? ", until " + format_time(*record->ends) : "");
  }

  View& view_;
  Party& party_;
  std::unordered_set<NodeId> explained_;
};

}  // namespace

std::vector<Step> explain(View& view, const GroupName& name, const Subject& subject) {
  const auto& group = view.group(name);
  auto party = view.party(subject);
  view.require(group, Privilege::read);
  const bool as_everyone = !party.belonging.is(group) && view.all.belonging.is(group);
  Explainer explainer(view, as_everyone ? view.all : party);
  explainer.explain(group, 0);
  if (as_everyone)
    explainer.steps.front().reason.insert(0, "Everyone is a member, because GrouperAll is. ");
  return std::move(explainer.steps);
}

}  // namespace gaards::grouper
