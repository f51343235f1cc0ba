#include "services/daemon/security_settings.hpp"

#include "model/common/port_types.hpp"
#include "model/common/secrets.hpp"
#include "model/common/url.hpp"
#include "services/daemon/modules.hpp"
#include "services/platform/soap/metadata.hpp"

namespace gaards::daemon {
namespace {

using container::Demand;
using container::Policy;

/// What a table leaves out is inherited.
Policy read_policy(const Section& section, Policy policy, bool has_secret = false) {
  const auto read = [&](const std::string& key, Demand& demand, std::string_view why_privacy) {
    section.with_text(key, [&](const std::string& value) {
      demand = parse_enum<Demand>(value);
      if (!why_privacy.empty() && demand != Demand::off && demand != Demand::privacy)
        throw Error("must be privacy or off, as {}", why_privacy);
    });
  };
  const auto* why = has_secret ? "the operation carries a password or an assertion" : "";
  read("transport", policy.transport, "a connection without encryption may read only metadata");
  read("message", policy.message, why);
  read("conversation", policy.conversation, why);
  return policy;
}

container::ServicePolicy read_service_policy(const Section& section, const Policy& inherited,
                                             const std::vector<PortType>& ports) {
  container::ServicePolicy policy{read_policy(section, inherited)};
  for (const auto& port : ports) {
    for (const auto& operation : container::Description::read(port.folder).operations) {
      const auto& name = operation.name;
      if (container::is_metadata_operation(operation) || !section.has(name)) continue;
      policy.operations[name] =
          read_policy(section.section(name), policy.usual, carries_secret(name));
    }
  }
  return policy;
}

}  // namespace

void read_security(const Section& section, Settings& settings) {
  auto& messages = settings.messages;
  section.duration("message_age", messages.message_age, Duration(1),
                   container::largest_message_age);
  section.duration("conversation_lifetime", messages.conversation_lifetime, Duration(1),
                   std::chrono::days(7));
  section.texts("other_addresses", messages.origins, Url::parse_service);
  const auto usual = read_policy(section, {});
  for (const auto& each : modules()) {
    const std::string name(each.name);
    const auto policy = !name.empty() && !each.ports.empty() && section.has(name)
                            ? read_service_policy(section.section(name), usual, each.ports)
                            : container::ServicePolicy{usual};
    for (const auto& port : each.ports) settings.policies[std::string(port.address)] = policy;
  }
}

}  // namespace gaards::daemon
