#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "clients/security.hpp"
#include "gsi/base/error.hpp"

namespace gaards {

/// No answer came: the server is down, too slow, or not the one it should be.
class Unreachable : public Error {
 public:
  using Error::Error;
};

struct HttpReply {
  long status = 0;
  std::string body;
  std::string content_type;
};

/// A connection to one server, whose chain is judged by x509::validate. For one thread at a time.
///
/// An https one is kept alive. Under the cagrid profile it falls back to SSL 3.0 if the server
/// speaks no TLS. That and httpg take a connection for each call.
class HttpsConnection {
 public:
  explicit HttpsConnection(ClientSecurity security);
  ~HttpsConnection();

  const ClientSecurity& security() const;

  HttpReply post_soap(const std::string& url, std::string_view action, std::string_view body);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Fetches a public file by http or https, with the system's trust and at most three redirects.
std::string download(const std::string& url, std::size_t most_bytes, Duration timeout);

struct WebRequest {
  std::string url;
  std::vector<std::string> headers;
  std::optional<Secret> form;  ///< Makes it a POST.
  Secret authorization;
  bool follows_redirects = false;  ///< At most three, and only to https.
  std::size_t most_bytes = 1 << 20;
  Duration timeout = std::chrono::seconds(10);
  std::string ca_file;  ///< In the place of the system's CAs.
  /// Takes the body of a reply with status 200, as it comes. What it throws ends the transfer.
  std::function<void(std::string_view)> take;
};

/// A request to a server of the web, and not of the grid.
HttpReply send_request(const WebRequest& request);

/// Fetches a small file by https from whoever answers. The caller must check it in another way.
std::string download_untrusted(const std::string& url, Duration timeout);

/// Makes every transfer of this process fail within a second, now and later, so that it can exit.
void abort_transfers();

}  // namespace gaards
