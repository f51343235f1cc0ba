#pragma once

#include <functional>
#include <memory>
#include <string>

#include "gsi/base/function_ref.hpp"
#include "gsi/gss/delegation.hpp"
#include "gsi/tls/channel.hpp"
#include "gsi/x509/validator.hpp"

namespace gaards::container {

/// What a port is for. The last three are plain HTTP.
enum class Entrance { https, httpg, messages, files, monitor };

/// The other end of a connection. A connection has one request under way at a time.
struct Peer {
  std::string address;
  Entrance entrance = Entrance::https;
  tls::Protocol protocol = tls::Protocol::none;
  x509::Chain chain;

  /// If there is one, `chain` starts with it, so that one verdict covers both.
  std::shared_ptr<const x509::Credential> delegated;

  /// The last verdict on the chain, and the trust under which it was reached.
  x509::Verdict verdict;
  std::shared_ptr<const x509::TrustStore> judged_under;
};

struct HttpRequest {
  std::string method;
  std::string target;
  std::string body;
  std::shared_ptr<Peer> peer;
  std::string content_type;
  std::string cookie;
  std::string authorization;
};

struct HttpResponse {
  int status = 200;
  std::string body;
  std::string_view content_type = "text/xml; charset=utf-8";

  /// A value is sent as printable ASCII, whatever it holds.
  std::vector<std::pair<std::string, std::string>> headers;
};

/// What a listener hands its requests to. No function may block.
class Handler {
 public:
  /// Called once, from any thread.
  using Respond = std::function<void(HttpResponse)>;

  virtual ~Handler() = default;

  /// Returns the response, or else calls `later` and gives the response to its result.
  virtual std::optional<HttpResponse> handle(HttpRequest request, FunctionRef<Respond()> later) = 0;

  /// For a peer that offers to delegate: responds with the bytes of a certificate request, or
  /// with a refusal. Both arguments are left alone until then.
  virtual void request_proxy(Peer& peer, gss::DelegationReceiver& receiver, Respond respond) = 0;

  /// The answer to something that could not be read as a request, with what there was of its
  /// target.
  virtual HttpResponse refusal_at(std::string_view target, int status,
                                  const std::string& reason) const = 0;
};

}  // namespace gaards::container
