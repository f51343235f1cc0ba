#pragma once

#include "services/access/inquiry.hpp"

namespace gaards::access {

enum class Vote { allow, deny, abstain };
constexpr auto enum_names(Vote) { return names("allows", "denies", "has no opinion"); }

struct Opinion {
  Vote vote;
  std::string reason;
};

struct Case {
  const Facts& facts;
  Person& person;
  const std::string& operation;
  bool explains;  ///< If not, an opinion may leave out its reason.
};

/// Throws an Error if it cannot tell.
Opinion evaluate(const Evaluator& evaluator, const Case& asked);

/// Throws an Error for a policy that is malformed, or names a group that its author cannot use.
void check_policy(const Policy& policy, const Caller& author, const Sources& sources);

}  // namespace gaards::access
