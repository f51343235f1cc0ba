#include "services/daemon/server.hpp"

#include <future>

#include "services/platform/http/request_reader.hpp"
#include "services/platform/log.hpp"
#include "tests/fuzz/targets.hpp"

namespace gaards::fuzz {
namespace {

container::HttpResponse answer(container::Handler& handler, container::HttpRequest request) {
  const auto promise = std::make_shared<std::promise<container::HttpResponse>>();
  auto at_once = handler.handle(std::move(request), [&]() -> container::Handler::Respond {
    return [promise](container::HttpResponse later) { promise->set_value(std::move(later)); };
  });
  return at_once ? std::move(*at_once) : promise->get_future().get();
}

}  // namespace

Target server(const std::string& home, const std::string& credential) {
  log::set_level(log::Level::error);
  const auto served = std::make_shared<daemon::Server>(daemon::Home(home));
  const auto peer = std::make_shared<container::Peer>();
  peer->address = "127.0.0.1";
  peer->protocol = tls::Protocol::tls13;
  peer->chain = x509::Credential::load(credential, credential).chain;
  return [served, peer](std::string_view bytes) {
    container::HttpRequest request{"POST", "/", std::string(bytes)};
    // Without an HTTP head, whose length few changes would leave right, a path comes first.
    if (const auto end = bytes.find('\n'); bytes.starts_with('/') && end != bytes.npos) {
      request = {"POST", std::string(bytes.substr(0, end)), std::string(bytes.substr(end + 1))};
    } else {
      container::RequestReader reader(1 << 20);
      if (reader.feed(bytes) || !reader.is_complete()) return;
      request = reader.take();
    }
    request.peer = peer;
    const auto response = answer(served->handler(), std::move(request));
    if (response.body.find("<faultstring>The service failed") != std::string::npos ||
        response.body.find("<faultstring>The server failed") != std::string::npos)
      throw std::logic_error("bad input is refused with its cause, and is no failure");
    try {
      if (response.content_type.starts_with("text/xml"))
        xml::Document::parse(response.body, {.depth = 1000, .elements = 10'000'000});
    } catch (const Error& error) {
      throw std::logic_error(error.what());
    }
  };
}

}  // namespace gaards::fuzz
