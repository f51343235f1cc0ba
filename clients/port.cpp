#include "clients/port.hpp"

#include "clients/url.hpp"

namespace gaards {
namespace {

constexpr xml::Limits reply_limits{.depth = 128, .elements = 5'000'000};

std::string port_url(const std::string& url, const PortType& type, bool may_be_whole) {
  const auto parts = Url::parse(url);
  const auto at = parts.path.find(services_path);
  if (at != std::string::npos && may_be_whole) return url;
  auto base = parts.origin + parts.path.substr(0, at);
  if (base.ends_with('/')) base.pop_back();
  return fmt::format("{}{}{}", base, services_path, type.address);
}

}  // namespace

Port::Port(std::shared_ptr<HttpsConnection> connection, std::string url, const PortType& type)
    : connection_(std::move(connection)),
      url_(std::move(url)),
      namespaces_(split(type.prefixes, ' ')) {}

wire::Envelope Port::exchange(std::string envelope, std::string_view action) const {
  wire::add_addressing(envelope, {.to = url_, .action = action, .from = wire::anonymous_address});
  const Secret request(std::move(envelope));
  const auto reply = connection_->post_soap(url_, action, request.reveal());
  auto parsed =
      in_context(fmt::format("{} answered with HTTP status {} and no SOAP", url_, reply.status),
                 [&] { return wire::Envelope(reply.body, reply_limits); });
  parsed.raise_fault();
  return parsed;
}

Ports::Ports(const std::string& url, ClientSecurity security, const PortType& standard_type,
             const PortType& extension_type)
    : connection(std::make_shared<HttpsConnection>(std::move(security))),
      standard(connection, port_url(url, standard_type, true), standard_type),
      extension(connection, port_url(url, extension_type, false), extension_type) {}

}  // namespace gaards
