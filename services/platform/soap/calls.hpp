#pragma once

#include "services/platform/soap/exchange.hpp"

namespace gaards::container {

/// Takes a SOAP request from its bytes to its service, and turns whatever is thrown into a fault.
class Calls {
 public:
  /// The server's addresses as its clients know them. The plain one may be empty.
  struct Origins {
    std::string secure;
    std::string plain;
  };

  Calls(Origins origins, const xml::Limits& limits, const Gate& gate, MessageSecurity& messages,
        const Clock& clock, MetricsRegistry& metrics);

  void host(Service service, const ServicePolicy& policy);

  /// Finds the operation, and opens a protected message. Returns the fault if that fails.
  std::optional<HttpResponse> route(Exchange& exchange) const;

  /// After `route`.
  HttpResponse answer(Exchange& exchange) const;

  /// For a GET: a service's WSDL, or nothing.
  std::optional<HttpResponse> wsdl_for(const HttpRequest& request) const;
  std::string listing() const;

  /// A fault for what never became a call.
  HttpResponse refusal(int status, const std::string& reason) const;

  /// The fault for the exception that is being handled.
  HttpResponse failure(Exchange& exchange) const;

 private:
  void find_operation(Exchange& exchange) const;
  Caller identify(const Exchange& exchange) const;
  HttpResponse call(Exchange& exchange) const;
  HttpResponse shake_hands(const Exchange& exchange) const;
  HttpResponse fault_response(const Exchange& exchange, const Fault& fault) const;
  const HostedService* service_at(std::string_view address) const;

  Origins origins_;
  xml::Limits limits_;
  const Gate& gate_;
  MessageSecurity& messages_;
  const Clock& clock_;
  MetricsRegistry& metrics_;
  std::map<std::string, HostedService, std::less<>> services_;
};

}  // namespace gaards::container
