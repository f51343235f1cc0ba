#pragma once

#include <functional>

#include "gsi/x509/credential.hpp"
#include "services/core/identity/records.hpp"
#include "services/core/identity/settings.hpp"
#include "services/core/identity/user_policy.hpp"

namespace gaards::identity {

using ca::Authority;
using ca::AuthorityState;

/// All that Dorian is given. It does not change while Dorian runs.
struct Installation {
  Settings settings;
  Profile profile{};
  std::string url;                     ///< Of DorianPortType.
  std::string downloads_url;           ///< Where CRLs are offered over plain HTTP, if anywhere.
  std::vector<Authority> authorities;  ///< Exactly one is active.
  x509::Credential asserter;
  Secret sealing_key;
  UserPolicies policies = standard_policies();

  const Authority& active_authority() const;

  /// What every subject that Dorian signs starts with.
  x509::Name prefix() const {
    return active_authority().credential.certificate().subject().parent();
  }

  const UserPolicy* policy_named(std::string_view class_name) const;

  /// Throws if the provider's policy is not among `policies`.
  const UserPolicy& policy_of(const TrustedIdp& idp) const;
};

}  // namespace gaards::identity
