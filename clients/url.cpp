#include "clients/url.hpp"

#include "clients/curl.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards {

Url Url::parse(const std::string& text) {
  const CurlOwned<CURLU> parsed(curl_url());
  const auto outcome = curl_url_set(parsed.get(), CURLUPART_URL, text.c_str(), CURLU_DISALLOW_USER);
  if (outcome == CURLUE_USER_NOT_ALLOWED)
    throw Error("an address may not hold a user name or password");
  const auto part = [&](CURLUPart which) {
    char* value = nullptr;
    curl_url_get(parsed.get(), which, &value, CURLU_DEFAULT_PORT);
    const CurlOwned<char> owner(value);
    return std::string(value == nullptr ? "" : value);
  };
  Url url{part(CURLUPART_SCHEME), part(CURLUPART_HOST), "", part(CURLUPART_PATH)};
  if (outcome != CURLUE_OK || (url.scheme != "https" && url.scheme != "http") ||
      has_controls(text)) {
    throw Error("{} is not an address like https://host:8443", quote(text));
  }
  url.origin = fmt::format("{}://{}:{}", url.scheme, url.host, part(CURLUPART_PORT));
  url.port = static_cast<int>(parse_integer(part(CURLUPART_PORT)).value_or(0));
  if (url.host.starts_with('[')) url.host = url.host.substr(1, url.host.size() - 2);
  return url;
}

Url Url::parse_service(const std::string& text) {
  if (!text.starts_with("httpg://")) return parse(text);
  auto url = parse("http" + text.substr(text.find(':')));
  url.scheme = "httpg";
  if (url.port == 80 && text.find(":80") == std::string::npos) url.port = 8443;
  url.origin = make_origin(url.scheme, url.host, url.port);
  return url;
}

std::string make_origin(std::string_view scheme, const std::string& host, int port) {
  const bool is_ipv6 = host.find(':') != std::string::npos;
  return fmt::format("{}://{}:{}", scheme, is_ipv6 ? "[" + host + "]" : host, port);
}

}  // namespace gaards
