#pragma once

#include "services/grouper/view.hpp"

namespace gaards::grouper {

/// Throws MemberAddFault unless `inner` may become a member or a factor of `outer`: the caller
/// can read it, since its members will show through; no cycle arises; and no chain of groups grows
/// past `deepest_nesting`, which bounds every recursion over the graph. Terms do not count, as a
/// cycle must not be able to begin later.
void check_nesting(View& view, const GroupNode& outer, const GroupNode& inner);

}  // namespace gaards::grouper
