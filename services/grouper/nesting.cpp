#include "services/grouper/nesting.hpp"

#include <algorithm>

namespace gaards::grouper {
namespace {

NodeSet groups_below(const GroupNode& group) {
  return group.composite ? NodeSet{group.composite->left, group.composite->right} : group.subgroups;
}

/// The longest chains of groups, each group measured once.
class Heights {
 public:
  Heights(View& view, const GroupNode& outer) : view_(view), outer_(outer) {}

  /// Throws on reaching `outer`, naming the way there.
  int below(const GroupNode& group) {
    path_.push_back(&group);
    if (&group == &outer_) refuse_cycle();
    const auto [entry, is_new] = below_.try_emplace(group.id, 0);
    auto& height = entry->second;
    for (const auto id : is_new ? groups_below(group) : NodeSet())
      height = std::max(height, 1 + below(*view_.graph.group(id)));
    path_.pop_back();
    return height;
  }

  int above(const GroupNode& group) {
    const auto [entry, is_new] = above_.try_emplace(group.id, 0);
    auto& height = entry->second;
    if (!is_new) return height;
    for (const auto* set : {&view_.graph.parents(group.id), &group.factor_of}) {
      for (const auto id : *set) height = std::max(height, 1 + above(*view_.graph.group(id)));
    }
    return height;
  }

 private:
  [[noreturn]] void refuse_cycle() const {
    std::vector<std::string> chain{outer_.name()};
    for (const auto* step : path_) chain.push_back(view_.label(*step));
    throw Fault(member_add_refused, "This would make a cycle, in which each holds the next: {}.",
                join(chain, " > "));
  }

  View& view_;
  const GroupNode& outer_;
  std::vector<const GroupNode*> path_;
  std::unordered_map<NodeId, int> below_;
  std::unordered_map<NodeId, int> above_;
};

}  // namespace

void check_nesting(View& view, const GroupNode& outer, const GroupNode& inner) {
  if (!view.may(inner, Privilege::read)) {
    throw Fault(member_add_refused,
                "To use {} in another group you need the privilege 'read' on it.",
                view.label(inner));
  }
  Heights heights(view, outer);
  if (heights.below(inner) + 1 + heights.above(outer) > deepest_nesting) {
    throw Fault(member_add_refused, "This would nest groups deeper than the limit of {}.",
                deepest_nesting);
  }
}

}  // namespace gaards::grouper
