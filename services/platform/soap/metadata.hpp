#pragma once

#include <string>
#include <vector>

#include "services/platform/soap/description.hpp"
#include "services/platform/soap/policy.hpp"
#include "services/platform/soap/service.hpp"

namespace gaards::container {

/// The operations that the container answers for every port type, to anyone.
bool is_metadata_operation(const Description::Operation& operation);

/// The XML of the response to getServiceSecurityMetadata, from the rules that are enforced.
std::string security_metadata(const Description& description,
                              const std::vector<OperationRule>& rules, const ServicePolicy& policy);

/// The ServiceMetadata property.
Property service_metadata(const Description& description);

/// The AuthenticationProfiles property, with the local names of the credential types taken.
Property authentication_profiles(const std::vector<std::string>& credential_types);

}  // namespace gaards::container
