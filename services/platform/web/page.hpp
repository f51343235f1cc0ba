#pragma once

#include <functional>

#include "gsi/base/secret.hpp"
#include "model/common/rules.hpp"
#include "services/platform/caller.hpp"
#include "services/platform/http/http.hpp"
#include "services/platform/web/html.hpp"

namespace gaards::container {

/// Something other than SOAP, below a path. It is served only over an encrypted connection.
struct Page {
  /// What it throws becomes a refusal: a Fault with its message, and anything else without.
  std::function<HttpResponse(const HttpRequest&, const Caller&)> serve;

  /// Every refusal at that path, also the listener's own. It must not block or throw.
  std::function<HttpResponse(int status, const std::string& reason)> refuse;

  /// Without this, every request is costly.
  std::function<Cost(const HttpRequest&)> cost_of;
  /// Whether a program makes this request, and is known by its certificate. Without this, the
  /// caller is anonymous: a browser is known by its cookie, whatever certificate it offers.
  std::function<bool(const HttpRequest&)> reads_certificate;

  bool identifies(const HttpRequest& request) const {
    return reads_certificate && reads_certificate(request);
  }
};

inline constexpr std::string_view assets_path = "/assets/";

/// A file of the folder assets, which is compiled in.
std::optional<HttpResponse> asset(std::string_view name);

/// A whole page, with headers that forbid frames, referrers, and all but this server's own files.
HttpResponse html_document(int status, std::string_view title, const Html& body);

/// The same for a page that stands alone, under its title.
HttpResponse html_page(int status, std::string_view title, const Html& body);

/// Names start with __Host-, so that a browser takes them only from this host, and only over TLS.
Secret cookie_of(const HttpRequest& request, std::string_view name);

/// An empty value removes it. Without a lifetime it ends with the browser's session.
HttpResponse with_cookie(HttpResponse response, std::string_view name, const Secret& value,
                         std::optional<Duration> lifetime = {});

HttpResponse refusal_page(int status, const std::string& reason);
HttpResponse redirect_to(const std::string& url);

/// Nothing for an empty problem.
Html alert(std::string_view problem);
Html hidden(std::string_view name, std::string_view value);

/// Throws an Error unless a browser can safely be sent there: by HTTPS, or on loopback.
void check_redirect_target(const std::string& url);

}  // namespace gaards::container
