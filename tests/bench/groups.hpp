#pragma once

#include <random>
#include <string>

#include "model/grouper/types.hpp"
#include "services/platform/store/store.hpp"

namespace gaards::bench {

/// A registry with ten memberships for each of `groups` groups, in three shapes: one group of
/// that many people; one group of reviewers that is a member of that many data groups, each of
/// which has eight people too; and a stack of diamonds, which is the same at every size.
class Population {
 public:
  enum class Shape { large_group, shared_group, diamonds };

  struct Question {
    grouper::GroupName group;
    grouper::Subject subject;
    bool answer;
  };

  explicit Population(int groups) : groups_(groups) {}

  /// Writes the facts straight into the store, many to a transaction. Returns the memberships.
  std::int64_t store_in(store::Store& store) const;

  /// About a random subject and group. Half the answers are yes.
  Question ask(Shape shape, std::mt19937& random) const;

 private:
  int groups_;
};

constexpr auto enum_names(Population::Shape) {
  return names("large_group", "shared_group", "diamonds");
}

inline constexpr int diamond_count = 30;

}  // namespace gaards::bench
