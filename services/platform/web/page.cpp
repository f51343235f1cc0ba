#include "services/platform/web/page.hpp"

#include <algorithm>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "model/common/url.hpp"

namespace gaards::container {

std::optional<HttpResponse> asset(std::string_view name) {
  static constexpr std::string_view style =
#include "assets/style.css.inc"
      ;
  static constexpr std::string_view keys =
#include "assets/keys.js.inc"
      ;
  static constexpr std::string_view pkcs12 =
#include "assets/pkcs12.js.inc"
      ;
  if (name == "pkcs12.js") return {{200, std::string(pkcs12), "text/javascript; charset=utf-8"}};
  if (name == "style.css") return {{200, std::string(style), "text/css; charset=utf-8"}};
  if (name == "keys.js") return {{200, std::string(keys), "text/javascript; charset=utf-8"}};
  return std::nullopt;
}

// It has no form-action, which would also stop the redirects to an institution and to a gateway.
HttpResponse html_document(int status, std::string_view title, const Html& body) {
  return {
      status,
      html(
          R"(<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">)"
          R"(<meta name="viewport" content="width=device-width, initial-scale=1"><title>{}</title>)"
          R"(<link rel="icon" href="data:,"><link rel="stylesheet" href="{}style.css"></head><body>{}</body></html>)",
          {title, assets_path, body})
          .markup(),
      "text/html; charset=utf-8",
      {{"Content-Security-Policy",
        "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; "
        "img-src data:; base-uri 'none'; frame-ancestors 'none'"},
       {"Referrer-Policy", "no-referrer"}}};
}

HttpResponse html_page(int status, std::string_view title, const Html& body) {
  return html_document(
      status, title,
      html(
          R"(<div class="alone"><b class="brand" role="banner">GAARDS</b><main><h1>{}</h1>{}</main></div>)",
          {title, body}));
}

Secret cookie_of(const HttpRequest& request, std::string_view name) {
  for (auto pair : split(request.cookie, ';')) {
    pair = trim(pair);
    if (pair.substr(0, pair.find('=')) == name && pair.size() > name.size())
      return Secret(std::string(pair.substr(name.size() + 1)));
  }
  return {};
}

HttpResponse with_cookie(HttpResponse response, std::string_view name, const Secret& value,
                         std::optional<Duration> lifetime) {
  if (value.empty()) lifetime = Duration();
  response.headers.emplace_back(
      "Set-Cookie",
      fmt::format("{}={}; Path=/; Secure; HttpOnly; SameSite=Lax{}", name, value.reveal(),
                  lifetime ? fmt::format("; Max-Age={}", lifetime->count()) : ""));
  return response;
}

HttpResponse refusal_page(int status, const std::string& reason) {
  return html_page(status, "This did not work", alert(reason));
}

HttpResponse redirect_to(const std::string& url) {
  auto response = html_page(303, "One moment", {});
  response.headers.emplace_back("Location", url);
  return response;
}

Html alert(std::string_view problem) {
  return problem.empty() ? Html() : html(R"(<p role="alert">{}</p>)", {problem});
}

Html hidden(std::string_view name, std::string_view value) {
  return html(R"(<input type="hidden" name="{}" value="{}">)", {name, value});
}

void check_redirect_target(const std::string& url) {
  const auto parts = Url::parse(url);
  const auto is_plain = [](char c) { return c > ' ' && c <= '~' && c != '#' && c != '\\'; };
  if (!url.starts_with(parts.scheme + "://") || url.size() > 1024 ||
      !std::ranges::all_of(url, is_plain))
    throw Error("{} must be at most 1024 characters of ASCII, without a space or a fragment",
                quote(url));
  if (parts.scheme != "https" && !is_loopback(parts.host))
    throw Error("{} must start with https://", quote(url));
}

}  // namespace gaards::container
