#include "services/container/page.hpp"

#include <algorithm>

#include "clients/url.hpp"
#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::container {

HttpResponse html_page(int status, std::string_view title, const Html& body) {
  static const auto style = html(
      ":root{color-scheme:light dark}body{font:1rem/1.5 system-ui,sans-serif;max-width:32rem;"
      "margin:3rem auto;padding:0 1rem;overflow-wrap:anywhere}label{display:block;margin:1rem 0}"
      "input:not([type=checkbox]),select{display:block;box-sizing:border-box;width:100%;padding:."
      "5rem;"
      "font:inherit}button{font:inherit;padding:.5rem 1.25rem;margin:0 .5rem .5rem 0}"
      "[role=alert]{border-left:.25rem solid #d33;padding-left:.75rem}");
  static const auto policy = fmt::format(
      "default-src 'none'; style-src 'sha256-{}'; base-uri 'none'; frame-ancestors 'none'",
      to_base64(sha256(style.markup())));
  return {status,
          html(R"(<!DOCTYPE html><html lang="en"><meta charset="utf-8">)"
               R"(<meta name="viewport" content="width=device-width, initial-scale=1">)"
               "<title>{}</title><style>{}</style><main><h1>{}</h1>{}</main></html>\n",
               {title, style, title, body})
              .markup(),
          "text/html; charset=utf-8",
          {{"Content-Security-Policy", policy}, {"Referrer-Policy", "no-referrer"}}};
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
