#include "services/grouper/belonging.hpp"

#include <algorithm>
#include <iterator>

namespace gaards::grouper {
namespace {

/// Below this many member groups, asking each is quicker than finding out which are worth asking.
constexpr std::size_t few_subgroups = 16;

}  // namespace

bool Belonging::is(const GroupNode& group, MemberFilter kind) {
  if (subject_ == no_node || graph_.parents(subject_).empty()) return false;
  if (kind == MemberFilter::immediate) return graph_.is_immediate(group, subject_, now_);
  if (kind == MemberFilter::effective) return !ways_into(group, true).empty();
  if (kind == MemberFilter::composite && !group.composite) return false;
  if (!group.composite && group.subgroups.empty())
    return graph_.is_immediate(group, subject_, now_);
  // The entry is false while it is being worked out, so even a loop in the store would end.
  const auto [entry, is_new] = known_.try_emplace(group.id, false);
  auto& answer = entry->second;
  if (is_new) answer = evaluate(group);
  return answer;
}

bool Belonging::evaluate(const GroupNode& group) {
  if (const auto& composite = group.composite) {
    return combine(composite->type, is(*graph_.group(composite->left)),
                   is(*graph_.group(composite->right)));
  }
  return graph_.is_immediate(group, subject_, now_) || !ways_into(group, true).empty();
}

// A check goes down from the group. Where that would fan out, it looks up from the subject
// instead, but for no more steps than going down would take. So it costs about the smaller side.
std::vector<const GroupNode*> Belonging::ways_into(const GroupNode& group, bool only_first) {
  const auto width = group.subgroups.size();
  NodeSet narrowed;
  const bool narrows =
      width > few_subgroups && find_candidates(width) && candidates_.size() < width;
  if (narrows) {
    std::ranges::copy_if(candidates_, std::back_inserter(narrowed), [&](NodeId id) {
      return std::ranges::binary_search(group.subgroups, id);
    });
  }
  std::vector<const GroupNode*> ways;
  for (const auto id : narrows ? narrowed : group.subgroups) {
    if (!graph_.is_in_force(group.id, id, now_) || !is(*graph_.group(id))) continue;
    ways.push_back(graph_.group(id));
    if (only_first) break;
  }
  return ways;
}

bool Belonging::find_candidates(std::size_t most_steps) {
  if (has_candidates_ || most_steps <= steps_tried_) return has_candidates_;
  steps_tried_ = most_steps;
  candidates_.clear();
  std::size_t steps = 0;
  const NodeSet none;
  for (NodeSet pending(subject_ == no_node ? 0 : 1, subject_); !pending.empty();) {
    const auto id = pending.back();
    pending.pop_back();
    // A group is a member of those above it, and not of the composites made from it.
    for (const auto* above :
         {&graph_.parents(id), id == subject_ ? &none : &graph_.group(id)->factor_of}) {
      steps += above->size();
      if (steps > most_steps) return false;
      std::ranges::copy_if(*above, std::back_inserter(pending),
                           [&](NodeId next) { return candidates_.insert(next).second; });
    }
  }
  return has_candidates_ = true;
}

const std::unordered_set<NodeId>& Belonging::candidates() {
  find_candidates(SIZE_MAX);
  return candidates_;
}

NodeSet MemberSets::of(const GroupNode& group, MemberFilter kind) {
  if (group.composite) {
    return kind == MemberFilter::all || kind == MemberFilter::composite
               ? of_composite(group, *group.composite)
               : NodeSet();
  }
  NodeSet members;
  const auto in_force = [&](NodeId id) { return graph_.is_in_force(group.id, id, now_); };
  if (kind == MemberFilter::all || kind == MemberFilter::immediate) {
    std::ranges::copy_if(group.people, std::back_inserter(members), in_force);
    std::ranges::copy_if(group.subgroups, std::back_inserter(members), in_force);
  }
  if (kind == MemberFilter::all || kind == MemberFilter::effective) {
    std::unordered_set<NodeId> visited;
    for (const auto id : group.subgroups) {
      if (in_force(id)) collect(*graph_.group(id), visited, members);
    }
  }
  std::ranges::sort(members);
  members.erase(std::unique(members.begin(), members.end()), members.end());
  return members;
}

void MemberSets::collect(const GroupNode& group, std::unordered_set<NodeId>& visited,
                         NodeSet& members) {
  if (!visited.insert(group.id).second) return;
  const auto own = of(group, group.composite ? MemberFilter::composite : MemberFilter::immediate);
  members.insert(members.end(), own.begin(), own.end());
  for (const auto id : group.subgroups) {
    if (graph_.is_in_force(group.id, id, now_)) collect(*graph_.group(id), visited, members);
  }
}

const NodeSet& MemberSets::of_composite(const GroupNode& group, const Composite& composite) {
  const auto [entry, is_new] = composites_.try_emplace(group.id);
  auto& members = entry->second;
  if (!is_new) return members;
  const auto left = of(*graph_.group(composite.left));
  const auto right = of(*graph_.group(composite.right));
  const auto out = std::back_inserter(members);
  if (composite.type == CompositeType::set_union) std::ranges::set_union(left, right, out);
  if (composite.type == CompositeType::intersection)
    std::ranges::set_intersection(left, right, out);
  if (composite.type == CompositeType::complement) std::ranges::set_difference(left, right, out);
  return members;
}

}  // namespace gaards::grouper
