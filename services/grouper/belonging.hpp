#pragma once

#include <unordered_map>
#include <unordered_set>

#include "services/grouper/graph.hpp"

namespace gaards::grouper {

/// Which groups one subject is in at one instant. It remembers what it has worked out, so each
/// group is looked at once however many paths lead to it. GrouperAll is a subject like any other
/// here; View::is_member gives it its meaning.
class Belonging {
 public:
  Belonging(const Graph& graph, NodeId subject, Time now)
      : graph_(graph), subject_(subject), now_(now) {}

  bool is(const GroupNode& group, MemberFilter kind = MemberFilter::all);

  /// The member groups of `group`, in force, that have the subject: all, or only the first.
  std::vector<const GroupNode*> ways_into(const GroupNode& group, bool only_first);

  /// Every group that could have the subject: those that can be reached upward from it, whatever
  /// the terms and the set operations on the way.
  const std::unordered_set<NodeId>& candidates();

  NodeId subject() const { return subject_; }

 private:
  bool evaluate(const GroupNode& group);
  bool find_candidates(std::size_t most_steps);

  const Graph& graph_;
  NodeId subject_;
  Time now_;
  std::unordered_map<NodeId, bool> known_;
  std::unordered_set<NodeId> candidates_;
  bool has_candidates_ = false;
  std::size_t steps_tried_ = 0;
};

/// The members of groups at one instant.
class MemberSets {
 public:
  MemberSets(const Graph& graph, Time now) : graph_(graph), now_(now) {}

  NodeSet of(const GroupNode& group, MemberFilter kind = MemberFilter::all);

 private:
  void collect(const GroupNode& group, std::unordered_set<NodeId>& visited, NodeSet& members);
  const NodeSet& of_composite(const GroupNode& group, const Composite& composite);

  const Graph& graph_;
  Time now_;
  std::unordered_map<NodeId, NodeSet> composites_;
};

/// The result of a composite for a subject that is or is not in each factor.
constexpr bool combine(CompositeType type, bool in_left, bool in_right) {
  if (type == CompositeType::set_union) return in_left || in_right;
  return in_left && in_right == (type == CompositeType::intersection);
}

}  // namespace gaards::grouper
