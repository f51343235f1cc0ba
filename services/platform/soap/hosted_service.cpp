#include "services/platform/soap/hosted_service.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"
#include "model/common/url.hpp"
#include "services/platform/log.hpp"
#include "services/platform/non_blocking.hpp"
#include "services/platform/soap/metadata.hpp"
#include "services/platform/soap/properties.hpp"
#include "services/platform/store/backend.hpp"

namespace gaards::container {

bool HostedService::Operation::declares(const FaultType& type) const {
  return std::ranges::any_of(faults, [&](const auto& fault) {
    return fault.name == type.name && fault.space == type.space;
  });
}

HostedService::HostedService(Service service, const std::string& origin, MetricsRegistry& metrics,
                             const ServicePolicy& policy)
    : service_(std::move(service)),
      url_(fmt::format("{}{}{}", origin, services_path, service_.port_type.address)),
      wsdl_(served_wsdl(service_.port_type.folder, origin)),
      namespaces_(split(service_.port_type.prefixes, ' ')) {
  const auto description = Description::read(service_.port_type.folder);
  properties_root_ = description.properties_root;
  security_metadata_ = security_metadata(description, service_.rules, policy);
  service_.properties.insert(service_.properties.begin(), service_metadata(description));
  for (const auto& described : description.operations) {
    auto& operation = operations_[described.request] = {described, std::nullopt};
    operation.tally = &metrics.tally(split(service_.port_type.address, '/').back(), described.name);
    const auto rule = std::ranges::find(service_.rules, described.name, &OperationRule::operation);
    if (rule != service_.rules.end()) operation.rule = *rule;
    if (is_metadata_operation(described)) {
      operation.rule = {"", true,
                        described.name == "QueryResourceProperties" ? Cost::costly : Cost::cheap};
    } else {
      operation.policy = policy.of(described.name);
    }
  }
}

const HostedService::Operation& HostedService::operation_of(const wire::Envelope& request) const {
  const auto name = request.payload().qname();
  const auto found = operations_.find(name);
  if (found == operations_.end()) {
    throw Fault(bad_request, "No operation of this service takes {}; see {}?wsdl",
                quote(name.text()), url_);
  }
  return found->second;
}

std::string HostedService::invoke(const Operation& operation, const wire::Envelope& request,
                                  const Caller& caller) const {
  if (!operation.rule)
    throw Fault(denial(), "{} has no access rule, so nobody may call it.", operation.name);
  if (caller.is_anonymous() && !operation.rule->anonymous) {
    throw Fault(denial(), "{} needs a grid credential, and none was presented.", operation.name);
  }
  if (operation.request.space == properties_space) {
    return wire::make_envelope(
        answer_property_request(request.payload(), properties_root_, service_.properties));
  }
  if (is_metadata_operation(operation)) return wire::make_envelope(security_metadata_);
  wire::Context context(namespaces_);
  return context.serve(Secret(request.text_without_header()).reveal(), [&] {
    return service_.dispatch({caller, context, request.payload(), request.header()});
  });
}

Fault HostedService::failure(const Operation& operation, const std::exception& error) const {
  may_wait();
  const auto reference = log::request_id();
  const bool is_of_store = dynamic_cast<const store::Unavailable*>(&error) != nullptr;
  log::write(log::Level::error, "{} failed, reference {}: {}", operation.name, reference,
             error.what());
  try {
    if (service_.on_failure && !is_of_store) service_.on_failure(operation.name);
  } catch (const std::exception& also) {
    log::write(log::Level::error, "and the failure could not be audited: {}", also.what());
  }
  const auto& types = service_.failures;
  const auto declared =
      std::ranges::find_if(types, [&](const auto& type) { return operation.declares(type); });
  return {declared == types.end() ? types.front() : *declared,
          "{} Its administrator finds the cause in the log under reference {}.",
          is_of_store ? store::unavailable_text : "The service failed.", reference};
}

}  // namespace gaards::container
