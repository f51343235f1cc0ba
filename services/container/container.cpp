#include "services/container/container.hpp"

#include "clients/url.hpp"
#include "generated/documents.hpp"
#include "gsi/base/text.hpp"
#include "gsi/wss/handshake.hpp"
#include "gsi/wss/incoming.hpp"
#include "services/base/log.hpp"
#include "services/container/form.hpp"

namespace gaards::container {
namespace {

constexpr std::string_view plain_text = "text/plain; charset=utf-8";

constexpr const char* too_many_costly =
    "Too many logins and other costly calls are waiting; try again shortly.";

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
  bool is_handshake = false;
  std::optional<MessageSecurity::Sender> sender;  ///< Of a protected message.
  Caller caller;

  /// A reply is protected as its request was, also if it is a fault.
  HttpResponse reply(int status, std::string text) const {
    return {status, sender ? sender->protect(Secret(std::move(text)).reveal()) : std::move(text)};
  }

  std::string summary() const {
    return fmt::format("{} by {} from {}", operation == nullptr ? "a request" : operation->name,
                       caller.label(), request.peer->address);
  }
};

// Cheap calls still wait for the disk, so they get more threads than there are cores.
Container::Container(Origins origins, const Limits& limits, const Gate& gate,
                     MessageSecurity& messages, const Clock& clock)
    : origin_(std::move(origins.secure)),
      plain_origin_(std::move(origins.plain)),
      limits_(limits),
      gate_(gate),
      messages_(messages),
      clock_(clock),
      costly_(cores() + 2, limits.waiting_costly_calls),
      cheap_(std::max<std::size_t>(8, 2 * cores()), limits.connections) {
  offer(std::string(documents_path), [](std::string_view name) -> std::optional<HttpResponse> {
    const auto document = embedded_document(name);
    return document ? std::optional(HttpResponse{200, std::string(*document)}) : std::nullopt;
  });
}

void Container::host(Service service, const ServicePolicy& policy) {
  const std::string address(service.port_type.address);
  services_.emplace(address, HostedService(std::move(service), origin_, policy));
}

void Container::offer(std::string path, Files files) { files_[std::move(path)] = std::move(files); }

void Container::handle(HttpRequest request, Respond respond) {
  const auto exchange =
      std::make_shared<Exchange>(Exchange{std::move(request), std::move(respond)});
  if (!cheap_.submit([this, exchange] { receive(exchange); })) {
    exchange->respond(
        refusal_at(exchange->request.target, 503, "The server is too busy; try again shortly."));
  }
}

void Container::request_proxy(Peer& peer, gss::DelegationReceiver& receiver, Respond respond) {
  const auto make_request = [this, &peer, &receiver, respond] {
    HttpResponse response;
    try {
      gate_.identify(peer, bad_request);
      response.body =
          receiver.make_request(peer.chain, is_ssl3(peer.protocol) ? Digest::sha1 : Digest::sha256);
    } catch (const std::exception& error) {
      log::write(log::Level::info, "refused a delegation from {}: {}", peer.address, error.what());
      response = refusal(403, "The delegation is refused; the server's log has the cause.");
    }
    respond(std::move(response));
  };
  if (!costly_.submit(make_request)) respond(refusal(503, too_many_costly));
}

void Container::mount(std::string_view path, Page page) {
  pages_[std::string(path)] = std::move(page);
}

const Page* Container::page_at(std::string_view target) const {
  const auto path = path_of(target);
  const auto found =
      std::ranges::find_if(pages_, [&](const auto& page) { return path.starts_with(page.first); });
  return found == pages_.end() ? nullptr : &found->second;
}

void Container::receive_for(const Page& page, const std::shared_ptr<Exchange>& exchange) {
  const auto serve = [this, &page, exchange] {
    exchange->respond(serve_page(page, exchange->request));
  };
  auto cost = Cost::costly;
  try {
    if (page.cost_of) cost = page.cost_of(exchange->request);
  } catch (const Error&) {
    cost = Cost::cheap;  // It will be refused for the same cause.
  }
  if (cost == Cost::cheap) return serve();
  if (!costly_.submit(serve)) exchange->respond(page.refuse(503, too_many_costly));
}

HttpResponse Container::serve_page(const Page& page, HttpRequest& request) const {
  auto& peer = *request.peer;
  const auto path = quote(path_of(request.target));
  try {
    if (!encrypts(peer.protocol))
      throw Fault(bad_request, "This is served only with encryption, at {}.", origin_);
    return page.serve(request, gate_.identify(peer, bad_request));
  } catch (const Fault& fault) {
    log::write(log::Level::info, "refused {} from {}: {}", path, peer.address, fault.what());
    return page.refuse(400, fault.what());
  } catch (const std::exception& error) {
    log::write(log::Level::error, "{} from {} failed: {}", path, peer.address, error.what());
    return page.refuse(500, "The server failed; its log has the cause.");
  }
}

HttpResponse Container::refusal_at(std::string_view target, int status,
                                   const std::string& reason) const {
  const auto* page = page_at(target);
  return page == nullptr ? refusal(status, reason) : page->refuse(status, reason);
}

HttpResponse Container::refusal(int status, const std::string& reason) const {
  const Fault fault(status >= 500 ? server_failure : bad_request, "{}", reason);
  return {status, wire::make_fault_envelope(fault, false, origin_, clock_.now())};
}

void Container::receive(const std::shared_ptr<Exchange>& exchange) {
  const auto& request = exchange->request;
  if (const auto* page = page_at(request.target)) return receive_for(*page, exchange);
  if (request.method != "POST") return answer(*exchange, [&] { return get(request); });
  try {
    route(*exchange);
  } catch (...) {
    return answer(*exchange, []() -> HttpResponse { throw; });
  }
  const auto serve = [this, exchange] {
    answer(*exchange,
           [&] { return exchange->is_handshake ? shake_hands(*exchange) : call(*exchange); });
  };
  if (!exchange->is_handshake &&
      exchange->operation->rule.value_or(OperationRule()).cost == Cost::cheap) {
    return serve();
  }
  if (!costly_.submit(serve)) exchange->respond(refusal(503, too_many_costly));
}

// As in Globus, wsa:To outranks the path, and the body's element outranks any action.
void Container::route(Exchange& exchange) const {
  if (exchange.request.peer->entrance == Entrance::files) {
    throw Fault(bad_request, "This port serves only public files. The services are at {}.",
                origin_);
  }
  const Secret body(std::move(exchange.request.body));
  auto& envelope = exchange.envelope.emplace(body.reveal(), limits_.xml);
  exchange.message_id = envelope.addressing("MessageID");
  const auto to = envelope.addressing("To");
  std::string_view address =
      to.find(services_path) == std::string::npos ? exchange.request.target : to;
  exchange.is_handshake = address.ends_with(wss::handshake_suffix);
  if (exchange.is_handshake) address.remove_suffix(wss::handshake_suffix.size());
  const auto* service = exchange.service = service_at(address);
  if (!exchange.is_handshake && wss::is_protected(envelope)) {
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
  if (!exchange.is_handshake) exchange.operation = &service->operation_of(envelope);
}

Caller Container::identify(const Exchange& exchange) const {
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

HttpResponse Container::shake_hands(const Exchange& exchange) const {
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

HttpResponse Container::call(Exchange& exchange) const {
  const auto& service = *exchange.service;
  const auto& operation = *exchange.operation;
  exchange.caller = identify(exchange);
  if (operation.policy) operation.policy->enforce(operation.name, exchange.caller);
  auto reply = service.invoke(operation, exchange.envelope.value(), exchange.caller);
  wire::add_addressing(
      reply, {wire::anonymous_address, operation.reply_action, service.url(), exchange.message_id});
  if (log::is_enabled(log::Level::debug))
    log::write(log::Level::debug, "answered {} over {}", exchange.summary(),
               exchange.caller.transport);
  return exchange.reply(200, std::move(reply));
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
  try {
    return exchange.reply(500, std::move(reply));
  } catch (const Error& error) {
    log::write(log::Level::error, "cannot protect the fault for {}: {}", exchange.summary(),
               error.what());
    return refusal(500, "The server failed; its log has the cause.");
  }
}

HttpResponse Container::get(const HttpRequest& request) const {
  if (request.method != "GET" && request.method != "HEAD")
    return {405, "Only GET, HEAD and POST are served.\n", plain_text};
  const std::string_view target = request.target;
  const auto* service = service_at(target);
  if (service != nullptr && lower_ascii(target).ends_with("?wsdl")) {
    const bool is_plain = request.peer->entrance == Entrance::messages;
    return {200, is_plain ? replace_all(service->wsdl(), origin_, plain_origin_) : service->wsdl()};
  }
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
