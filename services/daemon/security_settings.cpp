#include "services/daemon/security_settings.hpp"

#include "model/common/port_types.hpp"
#include "model/common/secrets.hpp"
#include "model/common/url.hpp"
#include "services/platform/soap/metadata.hpp"

namespace gaards::daemon {
namespace {

using container::Demand;
using container::Policy;

const std::map<ServiceName, std::vector<PortType>>& ports_of_services() {
  static const std::map<ServiceName, std::vector<PortType>> ports{
      {ServiceName::dorian, {dorian_port, dorian_extension_port}},
      {ServiceName::gts, {gts_port, gts_extension_port}},
      {ServiceName::grouper, {grouper_port, grouper_extension_port}},
      {ServiceName::authn, {authn_port, authn_extension_port}},
      {ServiceName::sso, {sso_port}},
      {ServiceName::access, {access_port}},
      {ServiceName::cds, {cds_port, delegated_credential_port}},
      {ServiceName::vo, {vo_port}}};
  return ports;
}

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
  settings.usual_policy = usual;
  for (const auto& [service, ports] : ports_of_services()) {
    const std::string name(name_of(service));
    settings.policies[service] = section.has(name)
                                     ? read_service_policy(section.section(name), usual, ports)
                                     : container::ServicePolicy{usual};
  }
}

}  // namespace gaards::daemon
