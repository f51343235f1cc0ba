#pragma once

#include <string_view>

#include "model/access/types.hpp"

// Rules as people write and read them.
namespace gaards::access {

/// "read,view"
std::vector<std::string> parse_operations(std::string_view text);

/// "DEVELOPER=add,own:modify"
Role parse_role(std::string_view text);
std::string describe(const Role& role);

/// "roles", or "groups(read,view)@https://host:8443=trial:a and not trial:b"
Evaluator parse_evaluator(std::string_view text);
std::string describe(const Evaluator& evaluator);

std::string describe(const Policy& policy);
std::string describe(const Right& right);

}  // namespace gaards::access
