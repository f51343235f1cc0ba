#include "services/core/identity/installation.hpp"

#include <algorithm>

namespace gaards::identity {

const Authority& Installation::active_authority() const {
  const auto found = std::ranges::find(authorities, AuthorityState::active, &Authority::state);
  if (found == authorities.end()) throw Error("Dorian has no active CA");
  return *found;
}

const UserPolicy* Installation::policy_named(std::string_view class_name) const {
  const auto found = std::ranges::find_if(
      policies, [&](const auto& policy) { return policy->name().class_name == class_name; });
  return found == policies.end() ? nullptr : found->get();
}

const UserPolicy& Installation::policy_of(const TrustedIdp& idp) const {
  const auto* policy = policy_named(idp.policy_class);
  if (policy == nullptr)
    throw Error("the user policy {} of {} is not installed", idp.policy_class, idp.name);
  return *policy;
}

}  // namespace gaards::identity
