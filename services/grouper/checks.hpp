#pragma once

#include "services/grouper/view.hpp"

// Is this subject a member? These need only `view`, on which protected services rely.
namespace gaards::grouper {

bool is_member_of(View& view, const GroupName& name, const Subject& subject,
                  std::optional<MemberFilter> filter);

/// Whatever is wrong with a part of the expression is a fault only if evaluation reaches it.
bool satisfies(View& view, const Subject& subject, const Expression& expression);

std::vector<Answer> check_all(View& view, const std::vector<Check>& checks);

}  // namespace gaards::grouper
