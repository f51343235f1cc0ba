#pragma once

#include <functional>
#include <string>
#include <vector>

#include "gsi/base/error.hpp"
#include "gsi/xml/document.hpp"
#include "model/common/port_types.hpp"
#include "model/common/rules.hpp"
#include "services/platform/caller.hpp"

namespace gaards::wire {
class Context;
}

namespace gaards::container {

/// What an adapter gets with each call.
struct Invocation {
  const Caller& caller;
  wire::Context& context;

  /// The request as XML, for content that is signed and must not be re-serialised.
  xml::Element request;
  xml::Element header;
};

/// A resource property, as XML whose root has this name.
struct Property {
  xml::QName name;
  std::function<std::string()> read;
};

/// A port type as the container hosts it. The container itself answers getServiceSecurityMetadata
/// and the resource property operations, and adds the ServiceMetadata property.
struct Service {
  PortType port_type;

  /// An operation of the WSDL that has no rule here is refused.
  std::vector<OperationRule> rules;

  /// The fault for a caller who has no credential, or a bad one.
  FaultType denial;

  /// The fault for a failure of our own: the first that the operation declares, or else the first.
  std::vector<FaultType> failures;

  /// Runs the generated dispatcher on the service's adapter.
  std::function<int(const Invocation&)> dispatch;

  std::vector<Property> properties;

  /// Told the name of an operation that ended in a failure of our own.
  std::function<void(std::string_view)> on_failure;

  /// The header that says which resource is meant, if it has several.
  xml::QName resource_key;
};

}  // namespace gaards::container
