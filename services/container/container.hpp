#pragma once

#include <functional>
#include <map>
#include <optional>

#include "services/container/gate.hpp"
#include "services/container/hosted_service.hpp"
#include "services/container/limits.hpp"
#include "services/container/message_security.hpp"
#include "services/container/page.hpp"
#include "services/container/workers.hpp"

namespace gaards::container {

/// Takes each request from its bytes to its service, and turns whatever is thrown into a fault.
/// Services and files are added before the first request.
class Container final : public Handler {
 public:
  /// Gives the public file with this name, or nothing.
  using Files = std::function<std::optional<HttpResponse>(std::string_view name)>;

  /// The server's addresses as its clients know them. The plain one may be empty.
  struct Origins {
    std::string secure;
    std::string plain;
  };

  Container(Origins origins, const Limits& limits, const Gate& gate, MessageSecurity& messages,
            const Clock& clock);

  void host(Service service, const ServicePolicy& policy);

  /// Offers files to anyone, with or without TLS, below a path such as "/ca/".
  void offer(std::string path, Files files);

  /// Serves a page at every path that starts with this one, unless a longer one has its own.
  void mount(std::string_view path, Page page);

  void handle(HttpRequest request, Respond respond) override;
  void request_proxy(Peer& peer, gss::DelegationReceiver& receiver, Respond respond) override;
  HttpResponse refusal_at(std::string_view target, int status,
                          const std::string& reason) const override;

 private:
  struct Exchange;

  HttpResponse refusal(int status, const std::string& reason) const;
  const Page* page_at(std::string_view target) const;
  void receive_for(const Page& page, const std::shared_ptr<Exchange>& exchange);
  HttpResponse serve_page(const Page& page, HttpRequest& request) const;

  void receive(const std::shared_ptr<Exchange>& exchange);
  void route(Exchange& exchange) const;
  void answer(Exchange& exchange, const std::function<HttpResponse()>& step) const;
  Caller identify(const Exchange& exchange) const;
  HttpResponse call(Exchange& exchange) const;
  HttpResponse shake_hands(const Exchange& exchange) const;
  HttpResponse fault_response(const Exchange& exchange, const Fault& fault) const;
  HttpResponse get(const HttpRequest& request) const;
  const HostedService* service_at(std::string_view address) const;

  std::string origin_;
  std::string plain_origin_;
  Limits limits_;
  const Gate& gate_;
  MessageSecurity& messages_;
  const Clock& clock_;
  std::map<std::string, HostedService, std::less<>> services_;
  std::map<std::string, Files> files_;
  std::map<std::string, Page, std::greater<>> pages_;
  Workers costly_;
  Workers cheap_;  // Ends first, since it feeds the other.
};

}  // namespace gaards::container
