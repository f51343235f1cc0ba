#include "services/core/identity/user_policy.hpp"

#include "gsi/base/text.hpp"

namespace gaards::identity {
namespace {

class StandardPolicy final : public UserPolicy {
 public:
  StandardPolicy(bool approves, Renewal renewal) : approves_(approves), renewal_(renewal) {}

  dorian::UserPolicyName name() const override {
    std::string words = approves_ ? "Auto Approval" : "Manual Approval";
    if (renewal_ != Renewal::no_credential)
      words += renewal_ == Renewal::automatic ? " / Auto Renewal" : " / Manual Renewal";
    return {words, "org.cagrid.gaards.dorian.federation." +
                       replace_all(replace_all(words, " ", ""), "/", "") + "Policy"};
  }

  bool approves(const dorian::GridUser& /*user*/) const override { return approves_; }
  Renewal renewal() const override { return renewal_; }

 private:
  bool approves_;
  Renewal renewal_;
};

}  // namespace

UserPolicies standard_policies() {
  UserPolicies policies;
  for (const auto renewal : {Renewal::no_credential, Renewal::manual, Renewal::automatic}) {
    for (const bool approves : {false, true})
      policies.push_back(std::make_shared<StandardPolicy>(approves, renewal));
  }
  return policies;
}

}  // namespace gaards::identity
