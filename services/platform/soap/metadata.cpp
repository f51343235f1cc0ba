#include "services/platform/soap/metadata.hpp"

#include <soapStub.h>

#include <algorithm>

#include "gsi/wire/context.hpp"
#include "services/platform/soap/properties.hpp"

namespace gaards::container {
namespace {

// Java clients choose between their older and newer calls by this; it is caGrid's, not ours.
constexpr const char* cagrid_version = "1.4";

template <class Style>
void describe(wire::Context& context, Demand demand, Style*& style) {
  using Level = mdsec__protectionLevelType;
  if (demand == Demand::off) return;
  style = context.make<Style>();
  style->protectionLevel = demand == Demand::privacy  ? Level::privacy
                           : demand == Demand::either ? Level::either
                                                      : Level::integrity;
}

mdsec__CommunicationMechanism* mechanism(wire::Context& context, bool anonymous,
                                         const std::optional<Policy>& policy) {
  auto* made = context.make<mdsec__CommunicationMechanism>();
  made->anonymousPermitted = anonymous;
  if (policy) {
    describe(context, policy->transport, made->GSITransport);
    describe(context, policy->message, made->GSISecureMessage);
    describe(context, policy->conversation, made->GSISecureConversation);
  } else {
    made->None = context.make<mdsec__None>();
  }
  return made;
}

Property constant_property(xml::QName name, std::string content) {
  return {std::move(name), [content = std::move(content)] { return content; }};
}

}  // namespace

bool is_metadata_operation(const Description::Operation& operation) {
  return operation.request.space == properties_space ||
         operation.name == "getServiceSecurityMetadata";
}

std::string security_metadata(const Description& description,
                              const std::vector<OperationRule>& rules,
                              const ServicePolicy& policy) {
  const wire::Namespaces known({"sec", "mdsec"});
  wire::Context context(known);
  mdsec__ServiceSecurityMetadata metadata;
  metadata.defaultCommunicationMechanism = mechanism(context, false, policy.usual);
  for (const auto& operation : description.operations) {
    const auto rule = std::ranges::find(rules, operation.name, &OperationRule::operation);
    const bool is_open = is_metadata_operation(operation);
    const bool anonymous =
        is_open || (rule != rules.end() && rule->anonymous && !rule->wants_credential);
    const auto demanded = is_open ? std::nullopt : std::optional(policy.of(operation.name));
    if (!anonymous && demanded == policy.usual) continue;
    auto* listed = metadata.operations.Operation.emplace_back(context.make<mdsec__Operation>());
    listed->name = operation.name;
    listed->CommunicationMechanism = mechanism(context, anonymous, demanded);
  }
  _sec__GetServiceSecurityMetadataResponse response;
  response.ServiceSecurityMetadata = &metadata;
  return context.serialise(response, "sec:GetServiceSecurityMetadataResponse");
}

Property service_metadata(const Description& description) {
  const wire::Namespaces known({"md", "mdservice"});
  wire::Context context(known);
  mdservice__ServiceContext port;
  port.name = description.name;
  port.description = description.documentation;
  for (const auto& operation : description.operations) {
    auto* listed =
        port.operationCollection.Operation.emplace_back(context.make<mdservice__Operation>());
    listed->name = operation.name;
    listed->description = operation.documentation;
    for (const auto& fault : operation.faults) {
      listed->faultCollection.Fault.emplace_back(context.make<mdservice__Fault>())->name =
          fault.name;
    }
  }
  mdservice__Service service;
  service.name = description.name;
  service.description = description.documentation;
  service.version = cagrid_version;
  service.serviceContextCollection.ServiceContext = {&port};
  md__ServiceMetadata metadata;
  metadata.serviceDescription.Service = &service;
  return constant_property(
      {"gme://caGrid.caBIG/1.0/gov.nih.nci.cagrid.metadata", "ServiceMetadata"},
      context.serialise(metadata, "md:ServiceMetadata"));
}

Property authentication_profiles(const std::vector<std::string>& credential_types) {
  const wire::Namespaces known({"cred"});
  wire::Context context(known);
  cred__AuthenticationProfiles profiles;
  for (const auto& type : credential_types) profiles.profile.push_back("cred:" + type);
  return constant_property({"http://gaards.cagrid.org/authentication", "AuthenticationProfiles"},
                           context.serialise(profiles, "cred:AuthenticationProfiles"));
}

}  // namespace gaards::container
