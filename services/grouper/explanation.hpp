#pragma once

#include "services/grouper/view.hpp"

namespace gaards::grouper {

/// Why a subject is or is not a member: one path if it is, and the near misses if it is not.
/// Needs `read`, and goes into no group that the caller cannot read.
std::vector<Step> explain(View& view, const GroupName& name, const Subject& subject);

}  // namespace gaards::grouper
