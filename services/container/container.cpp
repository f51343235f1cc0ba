#include "services/container/container.hpp"

#include "clients/url.hpp"
#include "generated/documents.hpp"
#include "gsi/base/text.hpp"
#include "services/base/log.hpp"

namespace gaards::container {
namespace {

constexpr std::string_view plain_text = "text/plain; charset=utf-8";

std::size_t cores() { return std::max(1U, std::thread::hardware_concurrency()); }

}  // namespace

/// One request, and what has been learnt of it so far.
struct Container::Exchange {
  HttpRequest request;
  Respond respond;
  std::optional<wire::Envelope> envelope;
  std::string message_id;
  const HostedService* service = nullptr;
  const HostedService::Operation* operation = nullptr;
  Caller caller;

  std::string summary() const {
    return fmt::format("{} by {} from {}", operation == nullptr ? "a request" : operation->name,
                       caller.label(), request.peer->address);
  }
};

// Cheap calls still wait for the disk, so they get more threads than there are cores.
Container::Container(std::string origin, const Limits& limits, const Gate& gate, const Clock& clock)
    : origin_(std::move(origin)),
      limits_(limits),
      gate_(gate),
      clock_(clock),
      costly_(cores() + 2, limits.waiting_costly_calls),
      cheap_(std::max<std::size_t>(8, 2 * cores()), limits.connections) {
  offer(std::string(documents_path), [](std::string_view name) -> std::optional<HttpResponse> {
    const auto document = embedded_document(name);
    return document ? std::optional(HttpResponse{200, std::string(*document)}) : std::nullopt;
  });
}

void Container::host(Service service) {
  const std::string address(service.port_type.address);
  services_.emplace(address, HostedService(std::move(service), origin_));
}

void Container::offer(std::string path, Files files) { files_[std::move(path)] = std::move(files); }

void Container::handle(HttpRequest request, Respond respond) {
  const auto exchange =
      std::make_shared<Exchange>(Exchange{std::move(request), std::move(respond)});
  if (!cheap_.submit([this, exchange] { receive(exchange); })) {
    exchange->respond(refusal(503, "The server is too busy; try again shortly."));
  }
}

HttpResponse Container::refusal(int status, const std::string& reason) const {
  const Fault fault(status >= 500 ? server_failure : bad_request, "{}", reason);
  return {status, wire::make_fault_envelope(fault, false, origin_, clock_.now())};
}

void Container::receive(const std::shared_ptr<Exchange>& exchange) {
  const auto& request = exchange->request;
  if (request.method != "POST") return answer(*exchange, [&] { return get(request); });
  try {
    route(*exchange);
  } catch (...) {
    return answer(*exchange, []() -> HttpResponse { throw; });
  }
  const auto serve = [this, exchange] { answer(*exchange, [&] { return call(*exchange); }); };
  const auto& rule = exchange->operation->rule;
  if (!rule || rule->cost == Cost::cheap) return serve();
  if (!costly_.submit(serve)) {
    exchange->respond(
        refusal(503, "Too many logins and other costly calls are waiting; try again shortly."));
  }
}

// As in Globus, wsa:To outranks the path, and the body's element outranks any action.
void Container::route(Exchange& exchange) const {
  if (!exchange.request.peer->is_encrypted) {
    throw Fault(bad_request, "This port serves only public files. The services are at {}.",
                origin_);
  }
  const Secret body(std::move(exchange.request.body));
  const auto& envelope = exchange.envelope.emplace(body.reveal(), limits_.xml);
  exchange.message_id = envelope.addressing("MessageID");
  const auto to = envelope.addressing("To");
  const auto& address = to.find(services_path) == std::string::npos ? exchange.request.target : to;
  exchange.service = service_at(address);
  if (exchange.service == nullptr)
    throw Fault(no_service, "There is no service at {}.", quote(address));
  envelope.require_understood();
  exchange.operation = &exchange.service->operation_of(envelope);
}

HttpResponse Container::call(Exchange& exchange) const {
  const auto& service = *exchange.service;
  exchange.caller = gate_.identify(*exchange.request.peer, service.denial());
  auto reply = service.invoke(*exchange.operation, exchange.envelope.value(), exchange.caller);
  wire::add_addressing(reply, {wire::anonymous_address, exchange.operation->reply_action,
                               service.url(), exchange.message_id});
  if (log::is_enabled(log::Level::debug))
    log::write(log::Level::debug, "answered {}", exchange.summary());
  return {200, std::move(reply)};
}

void Container::answer(Exchange& exchange, const std::function<HttpResponse()>& step) const {
  HttpResponse response;
  try {
    response = step();
  } catch (const Fault& fault) {
    log::write(log::Level::info, "refused {}: {}: {}", exchange.summary(), fault.type().name,
               fault.what());
    response = fault_response(exchange, fault);
  } catch (const std::exception& error) {
    if (exchange.operation == nullptr)
      log::write(log::Level::error, "{} failed: {}", exchange.summary(), error.what());
    response =
        exchange.operation == nullptr
            ? refusal(500, "The server failed; its log has the cause.")
            : fault_response(exchange, exchange.service->failure(*exchange.operation, error));
  }
  exchange.respond(std::move(response));
}

HttpResponse Container::fault_response(const Exchange& exchange, const Fault& fault) const {
  const auto& from = exchange.service == nullptr ? origin_ : exchange.service->url();
  const bool is_declared =
      exchange.operation != nullptr && exchange.operation->declares(fault.type());
  auto reply = wire::make_fault_envelope(fault, is_declared, from, clock_.now());
  wire::add_addressing(reply, {"", wire::fault_action, from, exchange.message_id});
  return {500, std::move(reply)};
}

HttpResponse Container::get(const HttpRequest& request) const {
  if (request.method != "GET" && request.method != "HEAD")
    return {405, "Only GET, HEAD and POST are served.\n", plain_text};
  const std::string_view target = request.target;
  const auto* service = service_at(target);
  if (service != nullptr && lower_ascii(target).ends_with("?wsdl")) return {200, service->wsdl()};
  for (const auto& [path, files] : files_) {
    if (!target.starts_with(path)) continue;
    if (auto file = files(target.substr(0, target.find('?')).substr(path.size())))
      return std::move(*file);
  }
  std::string text = "Nothing is here. The services are described at:\n";
  for (const auto& [address, hosted] : services_) text += hosted.url() + "?wsdl\n";
  return {404, text, plain_text};
}

const HostedService* Container::service_at(std::string_view address) const {
  address = address.substr(0, address.find('?'));
  const auto at = address.find(services_path);
  if (at == std::string_view::npos) return nullptr;
  const auto found = services_.find(address.substr(at + services_path.size()));
  return found == services_.end() ? nullptr : &found->second;
}

}  // namespace gaards::container
