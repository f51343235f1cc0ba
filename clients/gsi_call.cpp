#include "clients/gsi_call.hpp"

#include <poll.h>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>

#include "clients/transfer.hpp"
#include "gsi/base/text.hpp"
#include "gsi/gss/delegation.hpp"
#include "gsi/tls/ssl3.hpp"

namespace gaards {
namespace {

using PipeStatus = tls::Pipe::Status;

/// A channel whose functions wait, up to one deadline for them all.
class WaitingChannel {
 public:
  WaitingChannel(const Url& url, const ClientSecurity& security, const tls::PeerCheck& check,
                 bool by_ssl3)
      : origin_(url.origin),
        deadline_(std::chrono::steady_clock::now() + security.timeout),
        transfer_(0, security.timeout),
        socket_(transfer_.connect(url.host, url.port)),
        credential_(by_ssl3 && security.ssl3_credential ? security.ssl3_credential
                                                        : security.credential),
        channel_((by_ssl3 ? tls::connect_ssl3 : tls::connect_gsi)(
            std::make_shared<tls::SocketPipe>(socket_), credential_, security.profile, check)) {
    for (auto status = channel_->handshake(); status != PipeStatus::done;
         status = channel_->handshake()) {
      if (!wait_for(status)) throw NoTls("cannot reach {}: {}", origin_, cause());
    }
  }

  const std::optional<x509::Credential>& credential() const { return credential_; }

  /// False if the server has closed, perhaps after a refusal that is still to be read.
  bool write(std::string_view bytes) {
    while (!bytes.empty()) {
      const auto [status, count] = channel_->write(bytes);
      if (!wait_for(status)) return false;
      bytes.remove_prefix(count);
    }
    return true;
  }

  /// Adds to `bytes`. False at the end.
  bool read_more(std::string& bytes) {
    std::array<char, 16384> buffer{};
    const auto [status, count] = channel_->read(buffer);
    bytes.append(buffer.data(), count);
    if (bytes.size() > largest_reply)
      throw Error("{} sent more than the limit of {} bytes", origin_, largest_reply);
    return wait_for(status);
  }

  std::string cause() const {
    const auto failure = channel_->failure();
    return failure.empty() ? "it closed the connection" : failure;
  }

 private:
  bool wait_for(PipeStatus status) const {
    if (std::chrono::steady_clock::now() > deadline_ || transfers_are_aborted())
      throw Unreachable("{} did not answer in time", origin_);
    if (status == PipeStatus::want_read || status == PipeStatus::want_write) {
      pollfd awaited{socket_, status == PipeStatus::want_read ? short{POLLIN} : short{POLLOUT}, 0};
      poll(&awaited, 1, 500);
    }
    return status != PipeStatus::closed;
  }

  std::string origin_;
  std::chrono::steady_clock::time_point deadline_;
  Transfer transfer_;
  int socket_;
  const std::optional<x509::Credential>& credential_;
  std::unique_ptr<tls::Channel> channel_;
};

constexpr std::string_view reply_start = "HTTP/1.";

HttpReply parse_reply(std::string_view bytes, const std::string& origin) {
  namespace http = boost::beast::http;
  http::response_parser<http::string_body> parser;
  parser.header_limit(64 << 10);
  parser.body_limit(largest_reply);
  parser.eager(true);
  boost::beast::error_code error;
  parser.put(boost::asio::const_buffer(bytes.data(), bytes.size()), error);
  if (!parser.is_header_done()) throw Error("{} did not answer with HTTP", origin);
  if (!error && !parser.is_done()) parser.put_eof(error);
  if (error)
    throw Error("the reply from {} is cut short or malformed: {}", origin, error.message());
  auto& reply = parser.get();
  return {reply.result_int(), std::move(reply.body()),
          std::string(reply[http::field::content_type])};
}

/// Returns what the server sent in the place of a certificate request, if it refused.
std::string offer_proxy(WaitingChannel& channel, const ClientSecurity& security) {
  std::string request;
  channel.write(gss::delegation_follows);
  while (request.starts_with(reply_start.front()) || !gss::is_whole_der(request)) {
    if (!channel.read_more(request)) return request;
  }
  channel.write(gss::answer_request(request, channel.credential().value(), security.profile,
                                    system_clock().now(), security.delegation.value()));
  return "";
}

}  // namespace

// As HTTP/1.0, whose reply ends with the connection.
HttpReply post_over_gsi(const Url& url, std::string_view action, std::string_view body,
                        const ClientSecurity& security, const tls::PeerCheck& check, bool by_ssl3) {
  WaitingChannel channel(url, security, check, by_ssl3);
  std::string reply;
  if (url.scheme == "httpg" && security.delegation &&
      security.mechanism != Mechanism::conversation) {
    reply = offer_proxy(channel, security);
  } else if (url.scheme == "httpg") {
    channel.write(gss::no_delegation);
  }
  if (reply.empty() &&
      channel.write(
          fmt::format("POST {} HTTP/1.0\r\nHost: {}\r\nSOAPAction: \"{}\"\r\n"
                      "Content-Type: text/xml; charset=utf-8\r\nContent-Length: {}\r\n\r\n",
                      url.path, url.origin.substr(url.scheme.size() + 3), action, body.size()))) {
    channel.write(body);
  }
  while (channel.read_more(reply)) {
  }
  if (reply.empty()) throw Unreachable("{} did not answer: {}", url.origin, channel.cause());
  return parse_reply(reply, url.origin);
}

}  // namespace gaards
