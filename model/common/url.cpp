#include "model/common/url.hpp"

#include <charconv>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "model/common/curl.hpp"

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

std::string port_url(const std::string& url, const PortType& type, bool may_be_whole) {
  const auto parts = Url::parse_service(url);
  const auto at = parts.path.find(services_path);
  if (at != std::string::npos && may_be_whole) return url;
  auto base = parts.origin + parts.path.substr(0, at);
  if (base.ends_with('/')) base.pop_back();
  return fmt::format("{}{}{}", base, services_path, type.address);
}

std::string percent_encoded(std::string_view text) {
  std::string encoded;
  for (const unsigned char byte : text) {
    const bool is_safe = byte < 0x80 && (std::isalnum(byte) != 0 || byte == '-' || byte == '.' ||
                                         byte == '_' || byte == '~');
    encoded += is_safe ? std::string(1, static_cast<char>(byte)) : fmt::format("%{:02X}", byte);
  }
  return encoded;
}

std::string percent_decoded(std::string_view text) {
  std::string plain;
  plain.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned char byte = 0;
    const auto* digits = text.data() + i + 1;
    const bool is_escape = text[i] == '%' && i + 2 < text.size() &&
                           std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    plain += is_escape ? static_cast<char>(byte) : text[i];
    if (is_escape) i += 2;
  }
  return plain;
}

std::string with_query(std::string url,
                       const std::vector<std::pair<std::string, std::string>>& fields) {
  for (const auto& [name, value] : fields) {
    if (value.empty()) continue;
    url += fmt::format("{}{}={}", url.find('?') == std::string::npos ? '?' : '&', name,
                       percent_encoded(value));
  }
  return url;
}

}  // namespace gaards
