#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "clients/http.hpp"
#include "clients/messenger.hpp"
#include "gsi/base/bytes.hpp"
#include "gsi/wire/envelope.hpp"
#include "gsi/wire/mapping.hpp"
#include "model/common/port_types.hpp"
#include "model/common/url.hpp"

namespace gaards {

/// One port type of one server. The clients are built from these.
class Port {
 public:
  /// For a WS-Resource, `reference_properties` is the XML that goes into each call's header.
  Port(std::shared_ptr<HttpsConnection> connection, std::string url, const PortType& type,
       std::string reference_properties = "");

  const std::string& url() const { return url_; }
  const wire::Namespaces& namespaces() const { return namespaces_; }

  /// Sends an envelope and returns the reply. A fault in it is thrown.
  wire::Envelope exchange(std::string envelope, std::string_view action) const;

 private:
  std::string url_;
  std::shared_ptr<Messenger> messenger_;
  wire::Namespaces namespaces_;
};

/// The one port of a service that caGrid does not have, on a connection of its own.
std::shared_ptr<Port> open_port(const std::string& url, ClientSecurity security,
                                const PortType& type);

/// A service's two ports on one connection: caGrid's, and the one with our additions.
struct Ports {
  /// `url` is a server's address, or the whole address of caGrid's port.
  Ports(const std::string& url, ClientSecurity security, const PortType& standard_type,
        const PortType& extension_type);

  std::shared_ptr<HttpsConnection> connection;
  Port standard;
  Port extension;
};

/// What a Call is, whatever its operation.
class CallBase {
 public:
  explicit CallBase(const Port& port) : port_(port), context_(port.namespaces()) {}

  template <class Plain, class Wire>
  void put(const Plain& plain, Wire& member) {
    const wire::Writer writer(context_);
    writer(plain, member);
  }

  /// The response as XML, once it was sent.
  xml::Element payload() const { return reply_ ? reply_->payload() : xml::Element(); }

  wire::Context& context() { return context_; }

 protected:
  void exchange(FunctionRef<int()> invoke);

 private:
  const Port& port_;
  wire::Context context_;
  std::optional<wire::Envelope> reply_;
};

/// One call of a generated proxy: fill `in` with `put`, then `send`, then read the response.
template <class Proxy, class Request, class Response>
class Call : public CallBase {
 public:
  using Method = int (Proxy::*)(Request*, Response&);

  Call(const Port& port, int (Proxy::*method)(Request*, Response&))
      : CallBase(port), method_(method) {}

  const Response& send() {
    Proxy proxy(context().get());
    proxy.soap_endpoint = "";
    exchange([&] { return (proxy.*method_)(&in, out_); });
    return out_;
  }

  Request in;

 private:
  Method method_;
  Response out_;
};

/// Sends rows in calls of limited size, under one batch name. `send` gets each part, and with the
/// last one the total. Its last result is returned.
template <class Row, class Send>
auto send_in_parts(const std::vector<Row>& rows, const std::function<void(std::size_t)>& progress,
                   const Send& send) {
  constexpr std::size_t rows_a_call = 2000;
  const auto batch = random_uuid();
  for (std::size_t sent = 0;;) {
    const auto part = std::span(rows).subspan(sent, std::min(rows_a_call, rows.size() - sent));
    sent += part.size();
    auto result = send(batch, part, sent == rows.size() ? std::optional(sent) : std::nullopt);
    if (progress) progress(sent);
    if (sent == rows.size()) return result;
  }
}

}  // namespace gaards
