#pragma once

#include <memory>
#include <vector>

#include "model/dorian/types.hpp"

namespace gaards::identity {

/// Whether Dorian keeps a long-term credential for a user, and who replaces it when it ends.
enum class Renewal { no_credential, manual, automatic };

/// How the users of an identity provider are treated. A site adds its own by deriving from this
/// and listing it in Installation::policies.
class UserPolicy {
 public:
  virtual ~UserPolicy() = default;

  /// A TrustedIdp chooses the policy by its class name.
  virtual dorian::UserPolicyName name() const = 0;

  /// Whether a pending user becomes active by asking for a certificate.
  virtual bool approves(const dorian::GridUser& user) const = 0;

  virtual Renewal renewal() const = 0;
};

using UserPolicies = std::vector<std::shared_ptr<const UserPolicy>>;

/// caGrid's two, and the four that cross approval with renewal.
UserPolicies standard_policies();

inline constexpr std::string_view manual_approval_class =
    "org.cagrid.gaards.dorian.federation.ManualApprovalPolicy";
inline constexpr std::string_view auto_approval_class =
    "org.cagrid.gaards.dorian.federation.AutoApprovalPolicy";

}  // namespace gaards::identity
