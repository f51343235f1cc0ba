#include "clients/http.hpp"

#include <array>
#include <atomic>

#include "clients/curl.hpp"
#include "clients/url.hpp"
#include "gsi/base/text.hpp"
#include "gsi/tls/context.hpp"
#include "gsi/x509/validator.hpp"

namespace gaards {
namespace {

constexpr std::size_t largest_reply = std::size_t{256} << 20;
constexpr long connect_seconds = 15;

std::atomic<bool> transfers_aborted = false;

}  // namespace

/// One libcurl handle, with a bound on what it receives and on how long it takes.
class Transfer {
 public:
  Transfer(std::size_t most_bytes, Duration timeout) : most_bytes_(most_bytes) {
    [[maybe_unused]] static const auto ready = curl_global_init(CURL_GLOBAL_DEFAULT);
    handle_.reset(curl_easy_init());
    if (!handle_) throw std::bad_alloc();
    set(CURLOPT_NOSIGNAL, 1L);
    set(CURLOPT_USERAGENT, "gaards/" GAARDS_VERSION);
    set(CURLOPT_HTTP_VERSION, long{CURL_HTTP_VERSION_1_1});
    set(CURLOPT_TIMEOUT, static_cast<long>(timeout.count()));
    set(CURLOPT_CONNECTTIMEOUT, connect_seconds);
    set(CURLOPT_ERRORBUFFER, message_.data());
    set(CURLOPT_WRITEDATA, this);
    set(CURLOPT_WRITEFUNCTION, &Transfer::receive);
    set(CURLOPT_NOPROGRESS, 0L);
    set(
        CURLOPT_XFERINFOFUNCTION, +[](void*, curl_off_t, curl_off_t, curl_off_t, curl_off_t) {
          return transfers_aborted ? 1 : 0;
        });
  }

  template <class Value>
  void set(CURLoption option, Value value) {
    if (curl_easy_setopt(handle_.get(), option, value) != CURLE_OK) {
      throw Error("libcurl lacks a feature; it must be built with OpenSSL");
    }
  }

  HttpReply perform(const std::string& url) {
    set(CURLOPT_URL, url.c_str());
    reply_ = {};
    const auto outcome = curl_easy_perform(handle_.get());
    if (outcome == CURLE_WRITE_ERROR) {
      throw Error("{} sent more than the limit of {} bytes", url, most_bytes_);
    }
    if (outcome != CURLE_OK) {
      throw Unreachable("cannot reach {}: {}", url,
                        message_[0] == 0 ? curl_easy_strerror(outcome) : message_.data());
    }
    curl_easy_getinfo(handle_.get(), CURLINFO_RESPONSE_CODE, &reply_.status);
    return std::move(reply_);
  }

 private:
  static std::size_t receive(char* bytes, std::size_t /*one*/, std::size_t count, void* self) {
    auto& transfer = *static_cast<Transfer*>(self);
    if (transfer.reply_.body.size() + count > transfer.most_bytes_) return 0;
    transfer.reply_.body.append(bytes, count);
    return count;
  }

  std::size_t most_bytes_;
  HttpReply reply_;
  std::array<char, CURL_ERROR_SIZE> message_{};
  CurlOwned<CURL> handle_;
};

struct HttpsConnection::State {
  ClientSecurity security;
  std::string host;
  std::string refusal;
  tls::PeerCheck check = [this](const x509::Chain& chain) { return accepts(chain); };
  Transfer transfer{largest_reply, security.timeout};

  bool accepts(const x509::Chain& chain) {
    const auto verdict = x509::validate(chain, *security.trust,
                                        {.now = system_clock().now(),
                                         .profile = security.profile,
                                         .tolerate_outdated_crl = security.tolerate_outdated_crl});
    const auto& wanted = security.server_identity;
    if (!verdict.valid) {
      refusal = "the server is not trusted: " + verdict.reason;
    } else if (!wanted.empty() && verdict.identity != wanted) {
      refusal = fmt::format("the server is {}, and should be {}", quote(verdict.identity.str()),
                            quote(wanted.str()));
    } else if (wanted.empty() && !verdict.path.front().names_host(host)) {
      refusal =
          fmt::format("the server's certificate {} is not for the host {}; use the name in it",
                      verdict.path.front().label(), host);
    }
    return refusal.empty();
  }

  static CURLcode set_up_tls(CURL* /*handle*/, void* context, void* self) {
    auto& state = *static_cast<State*>(self);
    try {
      tls::configure(static_cast<ssl_ctx_st*>(context), state.security.credential,
                     state.security.profile);
      tls::check_peers_with(static_cast<ssl_ctx_st*>(context), state.check);
      return CURLE_OK;
    } catch (const Error& error) {
      state.refusal = fmt::format("your credential cannot be used: {}", error.what());
      return CURLE_SSL_CERTPROBLEM;
    }
  }
};

HttpsConnection::HttpsConnection(ClientSecurity security) : state_(new State{std::move(security)}) {
  if (!state_->security.trust) throw Error("a client needs a trust store");
  auto& transfer = state_->transfer;
  transfer.set(CURLOPT_PROTOCOLS_STR, "https");
  transfer.set(CURLOPT_PROXY, "");
  // The grid's own rules judge the chain and the host name, in State::accepts.
  transfer.set(CURLOPT_CAINFO, static_cast<const char*>(nullptr));
  transfer.set(CURLOPT_CAPATH, static_cast<const char*>(nullptr));
  transfer.set(CURLOPT_SSL_VERIFYHOST, 0L);
  transfer.set(CURLOPT_SSL_SESSIONID_CACHE, 0L);
  transfer.set(CURLOPT_SSL_CTX_DATA, state_.get());
  transfer.set(CURLOPT_SSL_CTX_FUNCTION, &State::set_up_tls);
}

HttpsConnection::~HttpsConnection() = default;

HttpReply HttpsConnection::post_soap(const std::string& url, std::string_view action,
                                     std::string_view body) {
  const auto parts = Url::parse(url);
  if (parts.scheme != "https") throw Error("{} must start with https://", quote(url));
  state_->host = parts.host;
  state_->refusal.clear();
  const CurlOwned<curl_slist> headers(
      curl_slist_append(nullptr, "Content-Type: text/xml; charset=utf-8"));
  curl_slist_append(headers.get(), fmt::format("SOAPAction: \"{}\"", action).c_str());
  auto& transfer = state_->transfer;
  transfer.set(CURLOPT_HTTPHEADER, headers.get());
  transfer.set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(body.size()));
  transfer.set(CURLOPT_POSTFIELDS, body.data());
  try {
    return transfer.perform(url);
  } catch (const Unreachable&) {
    if (state_->refusal.empty()) throw;
    throw Error("{}: {}", parts.origin, state_->refusal);
  }
}

std::string download(const std::string& url, std::size_t most_bytes, Duration timeout) {
  Transfer transfer(most_bytes, timeout);
  transfer.set(CURLOPT_PROTOCOLS_STR, "http,https");
  transfer.set(CURLOPT_REDIR_PROTOCOLS_STR, "http,https");
  transfer.set(CURLOPT_FOLLOWLOCATION, 1L);
  transfer.set(CURLOPT_MAXREDIRS, 3L);
  auto reply = transfer.perform(url);
  if (reply.status != 200) throw Error("{} answered with HTTP status {}", url, reply.status);
  return std::move(reply.body);
}

void abort_transfers() { transfers_aborted = true; }

}  // namespace gaards
