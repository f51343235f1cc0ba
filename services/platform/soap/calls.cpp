#include "services/platform/soap/calls.hpp"

#include "gsi/base/text.hpp"
#include "gsi/wss/handshake.hpp"
#include "gsi/wss/incoming.hpp"
#include "model/common/url.hpp"
#include "services/platform/non_blocking.hpp"

namespace gaards::container {
namespace {

/// A reply is protected as its request was, also if it is a fault.
HttpResponse reply_to(const Exchange& exchange, int status, std::string text) {
  return {status, exchange.sender ? exchange.sender->protect(Secret(std::move(text)).reveal())
                                  : std::move(text)};
}

std::string summary_of(const Exchange& exchange) {
  return fmt::format("{} by {} from {}",
                     exchange.operation == nullptr ? "a request" : exchange.operation->name,
                     exchange.caller.label(), exchange.request.peer->address);
}

}  // namespace

Calls::Calls(Origins origins, const xml::Limits& limits, const Gate& gate,
             MessageSecurity& messages, const Clock& clock, MetricsRegistry& metrics)
    : origins_(std::move(origins)),
      limits_(limits),
      gate_(gate),
      messages_(messages),
      clock_(clock),
      metrics_(metrics) {}

void Calls::host(Service service, const ServicePolicy& policy) {
  const std::string address(service.port_type.address);
  services_.emplace(address, HostedService(std::move(service), origins_.secure, metrics_, policy));
}

HttpResponse Calls::refusal(int status, const std::string& reason) const {
  const Fault fault(status >= 500 ? server_failure : bad_request, "{}", reason);
  return {status, wire::make_fault_envelope(fault, false, origins_.secure, clock_.now())};
}

std::optional<HttpResponse> Calls::route(Exchange& exchange) const {
  try {
    find_operation(exchange);
    return std::nullopt;
  } catch (const std::exception&) {
    return failure(exchange);
  }
}

// As in Globus, wsa:To outranks the path, and the body's element outranks any action.
void Calls::find_operation(Exchange& exchange) const {
  const auto entrance = exchange.request.peer->entrance;
  if (entrance == Entrance::files || entrance == Entrance::monitor) {
    throw Fault(bad_request, "This port serves only public files. The services are at {}.",
                origins_.secure);
  }
  if (!exchange.envelope) {
    auto& request = exchange.request;
    const Secret body(or_fault(bad_request, "The message cannot be read", [&] {
      return xml::in_charset_of(request.content_type, std::move(request.body));
    }));
    exchange.envelope.emplace(body.reveal(), limits_);
  }
  auto& envelope = exchange.envelope.value();
  exchange.message_id = envelope.addressing("MessageID");
  const auto to = envelope.addressing("To");
  std::string_view address =
      to.find(services_path) == std::string::npos ? exchange.request.target : to;
  exchange.is_handshake = address.ends_with(wss::handshake_suffix);
  if (exchange.is_handshake) address.remove_suffix(wss::handshake_suffix.size());
  const auto* service = exchange.service = service_at(address);
  if (!exchange.is_handshake && wss::is_protected(envelope)) {
    may_wait();
    // Also for a service that is not here, since a client believes no fault that is not signed.
    exchange.sender = messages_.open(envelope, service == nullptr ? "" : service->url(),
                                     exchange.request.peer->address,
                                     service == nullptr ? bad_request : service->denial());
    exchange.caller = exchange.sender->caller;
  }
  if (service == nullptr && !exchange.is_handshake)
    throw Fault(no_service, "There is no service at {}.",
                quote(address.substr(0, address.find('?'))));
  envelope.require_understood(service == nullptr ? xml::QName() : service->resource_key());
  if (exchange.is_handshake) return;
  exchange.operation = &service->operation_of(envelope);
  exchange.noted.operation = exchange.operation->name;
  exchange.tally = exchange.operation->tally;
}

Caller Calls::identify(const Exchange& exchange) const {
  auto& peer = *exchange.request.peer;
  const auto& denial = exchange.service->denial();
  auto caller = gate_.identify(peer, denial);
  if (exchange.sender) {
    auto sender = exchange.sender->caller;
    if (!caller.is_anonymous() && caller.identity != sender.identity) {
      throw Fault(denial, "The message is from {}, and the connection from {}.", sender.label(),
                  caller.label());
    }
    if (!sender.delegated) sender.delegated = caller.delegated;
    caller = std::move(sender);
  }
  caller.transport = name_of(peer.protocol);
  if (encrypts(peer.protocol)) caller.protection = Protection::privacy;
  return caller;
}

HttpResponse Calls::answer(Exchange& exchange) const {
  try {
    if (!exchange.envelope) exchange.envelope.emplace(exchange.parked.reveal(), limits_);
    return exchange.is_handshake ? shake_hands(exchange) : call(exchange);
  } catch (const std::exception&) {
    return failure(exchange);
  }
}

HttpResponse Calls::shake_hands(const Exchange& exchange) const {
  const auto step = or_fault(bad_request, "The handshake's message is refused", [&] {
    return wss::HandshakeStep::read(exchange.envelope.value().payload());
  });
  const auto& service = exchange.service == nullptr ? "" : exchange.service->url();
  auto reply = wire::make_envelope(
      messages_.shake_hands(step, service, exchange.request.peer->address).xml());
  wire::add_addressing(
      reply, {wire::anonymous_address, step.reply_action(), service, exchange.message_id});
  return {200, std::move(reply)};
}

HttpResponse Calls::call(Exchange& exchange) const {
  const auto& service = *exchange.service;
  const auto& operation = *exchange.operation;
  exchange.caller = identify(exchange);
  exchange.noted.caller = exchange.caller.identity.str();
  if (operation.policy) operation.policy->enforce(operation.name, exchange.caller);
  auto reply = service.invoke(operation, exchange.envelope.value(), exchange.caller);
  wire::add_addressing(
      reply, {wire::anonymous_address, operation.reply_action, service.url(), exchange.message_id});
  if (log::is_enabled(log::Level::debug))
    log::write(log::Level::debug, "answered {} over {}", summary_of(exchange),
               exchange.caller.transport);
  return reply_to(exchange, 200, std::move(reply));
}

HttpResponse Calls::failure(Exchange& exchange) const {
  try {
    throw;
  } catch (const Fault& fault) {
    exchange.outcome = Outcome::refused;
    log::write(log::Level::info, "refused {}: {}: {}", summary_of(exchange), fault.type().name,
               fault.what());
    return fault_response(exchange, fault);
  } catch (const std::exception& error) {
    exchange.outcome = Outcome::failed;
    if (exchange.operation != nullptr)
      return fault_response(exchange, exchange.service->failure(*exchange.operation, error));
    log::write(log::Level::error, "{} failed: {}", summary_of(exchange), error.what());
    return dynamic_cast<const store::Unavailable*>(&error) == nullptr
               ? refusal(500, "The server failed; its log has the cause.")
               : refusal(500, std::string(store::unavailable_text));
  }
}

HttpResponse Calls::fault_response(const Exchange& exchange, const Fault& fault) const {
  const auto& from = exchange.service == nullptr ? origins_.secure : exchange.service->url();
  const bool is_declared =
      exchange.operation != nullptr && exchange.operation->declares(fault.type());
  auto reply = wire::make_fault_envelope(fault, is_declared, from, clock_.now());
  wire::add_addressing(reply, {"", wire::fault_action, from, exchange.message_id});
  try {
    return reply_to(exchange, 500, std::move(reply));
  } catch (const Error& error) {
    log::write(log::Level::error, "cannot protect the fault for {}: {}", summary_of(exchange),
               error.what());
    return refusal(500, "The server failed; its log has the cause.");
  }
}

std::optional<HttpResponse> Calls::wsdl_for(const HttpRequest& request) const {
  const auto* service = service_at(request.target);
  if (service == nullptr || !lower_ascii(request.target).ends_with("?wsdl")) return std::nullopt;
  const bool is_plain = request.peer->entrance == Entrance::messages;
  return {{200, is_plain ? replace_all(service->wsdl(), origins_.secure, origins_.plain)
                         : service->wsdl()}};
}

std::string Calls::listing() const {
  std::string text;
  for (const auto& [address, hosted] : services_) text += hosted.url() + "?wsdl\n";
  return text;
}

const HostedService* Calls::service_at(std::string_view address) const {
  address = address.substr(0, address.find('?'));
  const auto at = address.find(services_path);
  if (at == std::string_view::npos) return nullptr;
  const auto found = services_.find(address.substr(at + services_path.size()));
  return found == services_.end() ? nullptr : &found->second;
}

}  // namespace gaards::container
