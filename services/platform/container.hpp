#pragma once

#include "services/platform/http/limits.hpp"
#include "services/platform/http/workers.hpp"
#include "services/platform/soap/calls.hpp"
#include "services/platform/throttle.hpp"

namespace gaards::container {

/// Decides which thread serves each request, and which must wait or be turned away. Services,
/// files and pages are added before the first request.
class Container final : public Handler {
 public:
  Container(const Calls::Origins& origins, const Limits& limits, const Gate& gate,
            MessageSecurity& messages, const Clock& clock);

  void host(Service service, const ServicePolicy& policy) {
    calls_.host(std::move(service), policy);
  }
  Site& site() { return site_; }
  void expose(Exposition& out) const;

  std::optional<HttpResponse> handle(HttpRequest request, FunctionRef<Respond()> later) override;
  void request_proxy(Peer& peer, gss::DelegationReceiver& receiver, Respond respond) override;
  HttpResponse refusal_at(std::string_view target, int status,
                          const std::string& reason) const override;

 private:
  std::optional<HttpResponse> try_at_once(Exchange& exchange);
  std::optional<HttpResponse> classify(Exchange& exchange, Cost& cost);
  void queue(const std::shared_ptr<Exchange>& exchange, const Respond& respond, Cost cost);
  void work_on(const std::shared_ptr<Exchange>& exchange, const Respond& respond);
  HttpResponse serve(Exchange& exchange) const;
  HttpResponse get(const HttpRequest& request) const;
  HttpResponse turn_away(Exchange& exchange, int status, const std::string& reason) const;
  bool exceeds_rate(const std::string& address);

  Limits limits_;
  const Gate& gate_;
  const Clock& clock_;
  MetricsRegistry metrics_;
  Tally& others_ = metrics_.tally("", "");
  Calls calls_;
  Site site_;
  Throttle anonymous_;
  Workers costly_;
  Workers cheap_;  // Ends first, since it feeds the other.
};

}  // namespace gaards::container
