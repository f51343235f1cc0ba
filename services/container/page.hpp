#pragma once

#include <functional>

#include "services/base/caller.hpp"
#include "services/base/rules.hpp"
#include "services/container/html.hpp"
#include "services/container/http.hpp"

namespace gaards::container {

/// Something other than SOAP, below a path. It is served only over an encrypted connection.
struct Page {
  /// What it throws becomes a refusal: a Fault with its message, and anything else without.
  std::function<HttpResponse(const HttpRequest&, const Caller&)> serve;

  /// Every refusal at that path, also the listener's own. It must not block or throw.
  std::function<HttpResponse(int status, const std::string& reason)> refuse;

  /// Without this, every request is costly.
  std::function<Cost(const HttpRequest&)> cost_of;
};

/// A whole HTML page with headers that forbid scripts, frames and referrers.
HttpResponse html_page(int status, std::string_view title, const Html& body);

HttpResponse refusal_page(int status, const std::string& reason);
HttpResponse redirect_to(const std::string& url);

/// Nothing for an empty problem.
Html alert(std::string_view problem);
Html hidden(std::string_view name, std::string_view value);

/// Throws an Error unless a browser can safely be sent there: by HTTPS, or on loopback.
void check_redirect_target(const std::string& url);

}  // namespace gaards::container
