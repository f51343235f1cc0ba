#include "services/platform/container.hpp"

#include "gsi/base/bytes.hpp"
#include "services/platform/non_blocking.hpp"
#include "services/platform/process.hpp"

namespace gaards::container {
namespace {

constexpr const char* too_many_costly =
    "Too many logins and other costly calls are waiting; try again shortly.";

/// A larger request is not parsed on an event loop, and does not wait in a queue as a tree.
constexpr std::size_t small_message = 8 << 10;

HttpResponse concluded(const Exchange& exchange, HttpResponse response) {
  response.headers.emplace_back("X-Request-Id", exchange.noted.id);
  exchange.tally->add(exchange.outcome, std::chrono::steady_clock::now() - exchange.began);
  return response;
}

Cost cost_of_call(const Exchange& exchange) {
  return exchange.is_handshake ? Cost::costly
                               : exchange.operation->rule.value_or(OperationRule()).cost;
}

Cost cost_of_page(const Exchange& exchange) {
  try {
    return exchange.page->cost_of ? exchange.page->cost_of(exchange.request) : Cost::costly;
  } catch (const Error&) {
    return Cost::cheap;  // It will be refused for the same cause.
  }
}

}  // namespace

// Cheap calls still wait for the disk, so they get more threads than there are cores.
Container::Container(const Calls::Origins& origins, const Limits& limits, const Gate& gate,
                     MessageSecurity& messages, const Clock& clock)
    : limits_(limits),
      gate_(gate),
      clock_(clock),
      calls_(origins, limits.xml, gate, messages, clock, metrics_),
      site_(origins.secure, gate, metrics_),
      anonymous_(limits.anonymous_costly_calls),
      costly_(usable_cores() + 2, limits.waiting_costly_calls, 10),
      cheap_(std::max<std::size_t>(8, 2 * usable_cores()), limits.connections) {}

void Container::expose(Exposition& out) const {
  metrics_.expose(out);
  out.family("gaards_waiting_calls", "gauge", "Requests that wait for a thread.");
  out.sample(static_cast<double>(cheap_.waiting()), {{"cost", "cheap"}});
  out.sample(static_cast<double>(costly_.waiting()), {{"cost", "costly"}});
}

std::optional<HttpResponse> Container::handle(HttpRequest request, FunctionRef<Respond()> later) {
  const auto exchange = std::make_shared<Exchange>();
  exchange->noted = {to_hex(public_random_bytes(8)), request.peer->address};
  exchange->page = site_.page_at(request.target);
  exchange->tally = exchange->page == nullptr ? &others_ : exchange->page->tally;
  exchange->request = std::move(request);
  if (auto response = try_at_once(*exchange)) return concluded(*exchange, std::move(*response));
  queue(exchange, later(), Cost::cheap);
  return std::nullopt;
}

std::optional<HttpResponse> Container::try_at_once(Exchange& exchange) {
  if (exchange.request.body.size() > small_message) return std::nullopt;
  const log::Scope scope(exchange.noted);
  const NonBlockingScope non_blocking;
  try {
    auto cost = Cost::cheap;
    if (auto response = classify(exchange, cost)) return response;
    return cost == Cost::instant ? std::optional(serve(exchange)) : std::nullopt;
  } catch (const WouldWait&) {
    exchange.outcome = Outcome::answered;
    return std::nullopt;
  }
}

/// Returns the response if there is nothing more to do.
std::optional<HttpResponse> Container::classify(Exchange& exchange, Cost& cost) {
  if (exchange.page != nullptr) {
    cost = cost_of_page(exchange);
  } else if (exchange.request.method == "POST") {
    const bool is_routed = exchange.operation != nullptr || exchange.is_handshake;
    if (auto fault = is_routed ? std::nullopt : calls_.route(exchange)) return fault;
    cost = cost_of_call(exchange);
  }
  return std::nullopt;
}

void Container::queue(const std::shared_ptr<Exchange>& exchange, const Respond& respond,
                      Cost cost) {
  const auto refuse = [this, exchange, respond](const char* reason) {
    return [=, this] { respond(concluded(*exchange, turn_away(*exchange, 503, reason))); };
  };
  const auto source = network_of(exchange->request.peer->address);
  if (cost != Cost::costly) {
    return cheap_.submit(source, {[=, this] { work_on(exchange, respond); },
                                  refuse("The server is too busy; try again shortly.")});
  }
  if (exchange->envelope && exchange->envelope->text().size() > small_message) {
    exchange->parked = Secret(exchange->envelope->text());
    exchange->envelope.reset();
  }
  const auto run = [=, this] {
    const log::Scope scope(exchange->noted);
    respond(concluded(*exchange, serve(*exchange)));
  };
  costly_.submit(source, {run, refuse(too_many_costly)});
}

void Container::work_on(const std::shared_ptr<Exchange>& exchange, const Respond& respond) {
  const log::Scope scope(exchange->noted);
  auto cost = Cost::cheap;
  auto response = classify(*exchange, cost);
  if (!response && cost != Cost::costly) response = serve(*exchange);
  if (!response && exchange->shows_no_credential() &&
      exceeds_rate(exchange->request.peer->address)) {
    response = turn_away(*exchange, 429,
                         fmt::format("Your address has passed the limit of {} logins and other "
                                     "costly anonymous calls a minute; wait a minute.",
                                     limits_.anonymous_costly_calls));
  }
  if (response) return respond(concluded(*exchange, std::move(*response)));
  queue(exchange, respond, cost);
}

bool Container::exceeds_rate(const std::string& address) {
  const auto now = clock_.now();
  if (anonymous_.is_exhausted(address, now)) return true;
  anonymous_.count(address, now);
  return false;
}

HttpResponse Container::turn_away(Exchange& exchange, int status, const std::string& reason) const {
  exchange.outcome = Outcome::limited;
  auto response = refusal_at(exchange.request.target, status, reason);
  response.headers.emplace_back("Retry-After", status == 429 ? "60" : "1");
  return response;
}

HttpResponse Container::serve(Exchange& exchange) const {
  if (exchange.page != nullptr)
    return site_.serve(*exchange.page, exchange.request, exchange.outcome);
  if (exchange.request.method == "POST") return calls_.answer(exchange);
  try {
    return get(exchange.request);
  } catch (const std::exception&) {
    return calls_.failure(exchange);
  }
}

HttpResponse Container::get(const HttpRequest& request) const {
  if (request.method != "GET" && request.method != "HEAD")
    return {405, "Only GET, HEAD and POST are served.\n", plain_text};
  if (auto wsdl = calls_.wsdl_for(request)) return std::move(*wsdl);
  if (auto file = site_.file_for(request)) return std::move(*file);
  return {404, "Nothing is here. The services are described at:\n" + calls_.listing(), plain_text};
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
      response = calls_.refusal(403, "The delegation is refused; the server's log has the cause.");
    }
    respond(std::move(response));
  };
  costly_.submit(network_of(peer.address), {make_request, [this, respond] {
                                              respond(calls_.refusal(503, too_many_costly));
                                            }});
}

HttpResponse Container::refusal_at(std::string_view target, int status,
                                   const std::string& reason) const {
  const auto* page = site_.page_at(target);
  return page == nullptr ? calls_.refusal(status, reason) : page->refuse(status, reason);
}

}  // namespace gaards::container
