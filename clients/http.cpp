#include "clients/http.hpp"

#include "clients/gsi_call.hpp"
#include "clients/transfer.hpp"
#include "gsi/base/text.hpp"
#include "gsi/tls/context.hpp"
#include "gsi/x509/reasons.hpp"
#include "model/common/reasons.hpp"

namespace gaards {

struct HttpsConnection::State {
  ClientSecurity security;
  std::string host;
  std::optional<Error> refusal;
  tls::PeerCheck check = [this](const x509::Chain& chain) {
    return !(refusal = security.refusal_of(chain, host));
  };
  Transfer transfer{largest_reply, security.timeout};
  bool speaks_only_ssl3 = false;

  static CURLcode set_up_tls(CURL* /*handle*/, void* context, void* self) {
    auto& state = *static_cast<State*>(self);
    try {
      tls::configure(static_cast<ssl_ctx_st*>(context), state.security.credential,
                     state.security.profile);
      tls::check_peers_with(static_cast<ssl_ctx_st*>(context), state.check);
      return CURLE_OK;
    } catch (const Error& error) {
      state.refusal = Error(error.reason(), "your credential cannot be used: {}", error.what());
      return CURLE_SSL_CERTPROBLEM;
    }
  }

  HttpReply post(const Url& url, std::string_view action, std::string_view body, bool by_ssl3) {
    if (by_ssl3 || url.scheme == "httpg")
      return post_over_gsi(url, action, body, security, check, by_ssl3);
    const CurlOwned<curl_slist> headers(
        curl_slist_append(nullptr, "Content-Type: text/xml; charset=utf-8"));
    curl_slist_append(headers.get(), fmt::format("SOAPAction: \"{}\"", action).c_str());
    transfer.set(CURLOPT_HTTPHEADER, headers.get());
    transfer.set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(body.size()));
    transfer.set(CURLOPT_POSTFIELDS, body.data());
    return transfer.perform(url.origin + url.path);
  }

  HttpReply post_or_fall_back(const Url& url, std::string_view action, std::string_view body) {
    if (speaks_only_ssl3) return post(url, action, body, true);
    std::string failure;
    try {
      return post(url, action, body, false);
    } catch (const NoTls& error) {
      if (refusal) throw;
      failure = error.what();
    }
    if (!security.profile.is_legacy()) {
      throw Unreachable(
          x509::reasons::weak_algorithm,
          "{}; an original caGrid service speaks SSL 3.0, which only the cagrid profile allows",
          failure);
    }
    try {
      auto reply = post(url, action, body, true);
      speaks_only_ssl3 = true;
      return reply;
    } catch (const NoTls& error) {
      throw Unreachable("{}; and then {}", failure, error.what());
    }
  }
};

HttpsConnection::HttpsConnection(ClientSecurity security) : state_(new State{std::move(security)}) {
  if (!state_->security.trust) throw Error("a client needs a trust store");
  auto& transfer = state_->transfer;
  transfer.set(CURLOPT_PROTOCOLS_STR, "http,https");
  transfer.set(CURLOPT_PROXY, "");
  // The grid's own rules judge the chain and the host name.
  transfer.set(CURLOPT_CAINFO, static_cast<const char*>(nullptr));
  transfer.set(CURLOPT_CAPATH, static_cast<const char*>(nullptr));
  transfer.set(CURLOPT_SSL_VERIFYHOST, 0L);
  transfer.set(CURLOPT_SSL_SESSIONID_CACHE, 0L);
  transfer.set(CURLOPT_SSL_CTX_DATA, state_.get());
  transfer.set(CURLOPT_SSL_CTX_FUNCTION, &State::set_up_tls);
}

HttpsConnection::~HttpsConnection() = default;

const ClientSecurity& HttpsConnection::security() const { return state_->security; }

HttpReply HttpsConnection::post_soap(const std::string& url, std::string_view action,
                                     std::string_view body) {
  const auto parts = Url::parse_service(url);
  if (parts.scheme == "http" && security().mechanism == Mechanism::transport) {
    throw Error(reasons::plain_http,
                "{} is plain HTTP; it must start with https://, unless the messages are protected",
                quote(url));
  }
  state_->host = parts.host;
  state_->refusal.reset();
  try {
    return state_->post_or_fall_back(parts, action, body);
  } catch (const Unreachable&) {
    if (!state_->refusal) throw;
    throw Error(state_->refusal->reason(), "{}: {}", parts.origin, state_->refusal->what());
  }
}

namespace {

std::string body_from(Transfer& transfer, const std::string& url) {
  auto reply = transfer.perform(url);
  if (reply.status != 200) throw Error("{} answered with HTTP status {}", url, reply.status);
  return std::move(reply.body);
}

}  // namespace

std::string download(const std::string& url, std::size_t most_bytes, Duration timeout) {
  Transfer transfer(most_bytes, timeout);
  transfer.set(CURLOPT_PROTOCOLS_STR, "http,https");
  transfer.set(CURLOPT_REDIR_PROTOCOLS_STR, "http,https");
  transfer.set(CURLOPT_FOLLOWLOCATION, 1L);
  transfer.set(CURLOPT_MAXREDIRS, 3L);
  return body_from(transfer, url);
}

HttpReply send_request(const WebRequest& request) {
  Transfer transfer(request.most_bytes, request.timeout);
  transfer.take = request.take;
  transfer.set(CURLOPT_PROTOCOLS_STR, "http,https");
  transfer.set(CURLOPT_REDIR_PROTOCOLS_STR, "https");
  transfer.set(CURLOPT_FOLLOWLOCATION, request.follows_redirects ? 1L : 0L);
  transfer.set(CURLOPT_MAXREDIRS, 3L);
  transfer.set(CURLOPT_ACCEPT_ENCODING, "");
  if (is_loopback(Url::parse(request.url).host)) transfer.set(CURLOPT_PROXY, "");
  if (!request.ca_file.empty()) {
    transfer.set(CURLOPT_CAINFO, request.ca_file.c_str());
    transfer.set(CURLOPT_CAPATH, static_cast<const char*>(nullptr));
  }
  const CurlOwned<curl_slist> headers(curl_slist_append(nullptr, "Expect:"));
  for (const auto& header : request.headers) curl_slist_append(headers.get(), header.c_str());
  if (!is_printable_ascii(request.authorization.reveal()))
    throw Error("what is to authorise a request is not plain text");
  if (!request.authorization.empty())
    curl_slist_append(headers.get(),
                      Secret("Authorization: " + request.authorization.reveal()).reveal().c_str());
  transfer.set(CURLOPT_HTTPHEADER, headers.get());
  if (request.form) transfer.set(CURLOPT_POSTFIELDS, request.form->reveal().c_str());
  return transfer.perform(request.url);
}

std::string download_untrusted(const std::string& url, Duration timeout) {
  Transfer transfer(1 << 16, timeout);
  transfer.set(CURLOPT_PROTOCOLS_STR, "https");
  transfer.set(CURLOPT_PROXY, "");
  transfer.set(CURLOPT_SSL_VERIFYPEER, 0L);
  transfer.set(CURLOPT_SSL_VERIFYHOST, 0L);
  return body_from(transfer, url);
}

}  // namespace gaards
