#include "clients/port.hpp"

namespace gaards {

Port::Port(std::shared_ptr<HttpsConnection> connection, std::string url, const PortType& type,
           std::string reference_properties)
    : url_(std::move(url)),
      messenger_(std::make_shared<Messenger>(std::move(connection), url_,
                                             std::move(reference_properties))),
      namespaces_(split(type.prefixes, ' ')) {}

wire::Envelope Port::exchange(std::string envelope, std::string_view action) const {
  auto reply = messenger_->exchange(std::move(envelope), action);
  reply.raise_fault();
  return reply;
}

void CallBase::exchange(FunctionRef<int()> invoke) {
  const auto transport = [&](std::string request, std::string_view action) -> std::string_view {
    return reply_.emplace(port_.exchange(std::move(request), action)).text();
  };
  context_.call(transport, invoke);
}

std::shared_ptr<Port> open_port(const std::string& url, ClientSecurity security,
                                const PortType& type) {
  return std::make_shared<Port>(std::make_shared<HttpsConnection>(std::move(security)),
                                port_url(url, type, false), type);
}

Ports::Ports(const std::string& url, ClientSecurity security, const PortType& standard_type,
             const PortType& extension_type)
    : connection(std::make_shared<HttpsConnection>(std::move(security))),
      standard(connection, port_url(url, standard_type, true), standard_type),
      extension(connection, port_url(url, extension_type, false), extension_type) {}

}  // namespace gaards
