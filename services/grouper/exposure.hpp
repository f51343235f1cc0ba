#pragma once

#include "services/grouper/view.hpp"

namespace gaards::grouper {

/// What an administrator should know if strangers can list members, with its cure. Nothing if they
/// cannot.
std::optional<std::string> exposure_warning(View& view);

/// Whether she can change some group's members, or make groups, by a grant that not everyone has.
bool manages_any(View& view);

}  // namespace gaards::grouper
