#include "services/container/page.hpp"

#include <fmt/core.h>

#include "gsi/base/bytes.hpp"
#include "gsi/xml/escape.hpp"

namespace gaards::container {

HttpResponse html_page(int status, std::string_view title, std::string_view body) {
  static constexpr std::string_view style =
      ":root{color-scheme:light dark}body{font:1rem/1.5 system-ui,sans-serif;max-width:30rem;"
      "margin:3rem auto;padding:0 1rem}label{display:block;margin:1rem 0}"
      "input:not([type=checkbox]){display:block;box-sizing:border-box;width:100%;padding:.5rem;"
      "font:inherit}button{font:inherit;padding:.5rem 1.25rem;margin-right:.5rem}"
      "[role=alert]{border-left:.25rem solid #d33;padding-left:.75rem}";
  static const auto policy = fmt::format(
      "default-src 'none'; style-src 'sha256-{}'; base-uri 'none'; frame-ancestors 'none'",
      to_base64(sha256(style)));
  return {status,
          fmt::format(R"(<!DOCTYPE html><html lang="en"><meta charset="utf-8">)"
                      R"(<meta name="viewport" content="width=device-width, initial-scale=1">)"
                      "<title>{0}</title><style>{1}</style><main><h1>{0}</h1>{2}</main></html>\n",
                      xml::escape(title), style, body),
          "text/html; charset=utf-8",
          {{"Content-Security-Policy", policy}, {"Referrer-Policy", "no-referrer"}}};
}

}  // namespace gaards::container
