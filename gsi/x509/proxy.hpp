#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "gsi/base/enum_names.hpp"
#include "gsi/x509/certificate.hpp"

namespace gaards::x509 {

enum class ProxyFormat { legacy, draft, rfc3820 };
constexpr auto enum_names(ProxyFormat) { return names("legacy", "draft", "RFC 3820"); }

/// Which of its issuer's rights a proxy has. Only the first two speak for the issuer.
enum class ProxyRights { full, limited, independent, restricted };
constexpr auto enum_names(ProxyRights) {
  return names("full", "limited", "independent", "restricted");
}

struct ProxyInfo {
  ProxyFormat format = ProxyFormat::rfc3820;
  ProxyRights rights = ProxyRights::full;
  std::optional<std::int64_t> path_length;  ///< How many proxies may follow; none for any number.
};

/// What kind of proxy a certificate is, if it is one. Throws if its proxy extension is damaged.
std::optional<ProxyInfo> read_proxy_info(const Certificate& certificate);

/// Checks proxies, newest first, down from the end-entity certificate that issued the oldest
/// (RFC 3820 section 4.1). Throws an Error that names the proxy and the rule it breaks.
void check_proxies(std::span<const Certificate> proxies, const Certificate& holder, Time now);

}  // namespace gaards::x509
