#include "services/platform/soap/policy.hpp"

#include "gsi/base/error.hpp"
#include "model/common/secrets.hpp"

namespace gaards::container {

void Policy::enforce(std::string_view operation, const Caller& caller) const {
  const std::array demands{transport, message, conversation};
  const auto demand = demands.at(static_cast<std::size_t>(caller.mechanism));
  if (demand != Demand::off && caller.protection &&
      (demand != Demand::privacy || caller.protection == Protection::privacy)) {
    return;
  }
  constexpr std::array titles{"GSI Transport", "GSI Secure Message", "GSI Secure Conversation"};
  std::vector<std::string> accepted;
  for (std::size_t i = 0; i < demands.size(); ++i) {
    if (demands[i] == Demand::off) continue;
    accepted.push_back(
        fmt::format("{}{}", titles.at(i), demands[i] == Demand::privacy ? " with encryption" : ""));
  }
  if (accepted.empty())
    throw Fault(server_failure, "{} is switched off in this server's settings.", operation);
  throw Fault(server_failure, "{} needs {}.", operation, join(accepted, ", or "));
}

Policy ServicePolicy::of(std::string_view operation) const {
  const auto own = operations.find(operation);
  auto policy = own == operations.end() ? usual : own->second;
  for (auto* demand : {&policy.message, &policy.conversation}) {
    if (*demand != Demand::off && carries_secret(operation)) *demand = Demand::privacy;
  }
  return policy;
}

}  // namespace gaards::container
