#pragma once

#include <string_view>

#include "model/grouper/types.hpp"

namespace gaards::grouper {

/// Reads text such as `trial:a and not (trial:b or "trial:site 2")`. `not` binds most tightly,
/// and `or` least. Throws an Error that says what was expected.
Expression parse_expression(std::string_view text);

/// Every group that it names.
std::vector<GroupName> groups_in(const Expression& expression);

}  // namespace gaards::grouper
