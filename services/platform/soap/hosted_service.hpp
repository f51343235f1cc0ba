#pragma once

#include <map>
#include <optional>

#include "gsi/wire/context.hpp"
#include "gsi/wire/envelope.hpp"
#include "services/platform/metrics.hpp"
#include "services/platform/soap/description.hpp"
#include "services/platform/soap/policy.hpp"
#include "services/platform/soap/service.hpp"

namespace gaards::container {

/// A service joined with its WSDL: it finds a request's operation, enforces its rule, and runs it.
class HostedService {
 public:
  struct Operation : Description::Operation {
    std::optional<OperationRule> rule;
    std::optional<Policy> policy;  ///< None for metadata, which anyone may read in any way.

    Tally* tally = nullptr;

    bool declares(const FaultType& type) const;
  };

  HostedService(Service service, const std::string& origin, MetricsRegistry& metrics,
                const ServicePolicy& policy = {});

  const std::string& url() const { return url_; }
  const std::string& wsdl() const { return wsdl_; }
  const FaultType& denial() const { return service_.denial; }
  const xml::QName& resource_key() const { return service_.resource_key; }

  /// By the element in the body. Throws a Fault if the WSDL has none such.
  const Operation& operation_of(const wire::Envelope& request) const;

  /// Returns the reply's envelope, without headers.
  std::string invoke(const Operation& operation, const wire::Envelope& request,
                     const Caller& caller) const;

  /// Logs a failure of our own, and returns the fault to show for it, which tells no detail.
  Fault failure(const Operation& operation, const std::exception& error) const;

 private:
  Service service_;
  std::string url_;
  std::string wsdl_;
  wire::Namespaces namespaces_;
  xml::QName properties_root_;
  std::string security_metadata_;
  std::map<xml::QName, Operation> operations_;
};

}  // namespace gaards::container
