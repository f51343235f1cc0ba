#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "gsi/x509/proxy.hpp"
#include "gsi/x509/reasons.hpp"
#include "gsi/x509/trust_store.hpp"
#include "gsi/x509/usage.hpp"

namespace gaards::x509 {

inline constexpr std::size_t longest_chain = 20;

struct ValidationRules {
  Time now;
  Profile profile{};

  /// Demand a current CRL from every CA. Otherwise only the CRLs that are there are applied.
  bool require_crl = false;

  /// Apply a CRL that is past its next update without refusing for that. Whoever fetches new
  /// CRLs needs this, or could never recover from an outage.
  bool tolerate_outdated_crl = false;

  /// Narrows the store to some of its anchors. Unset, all count.
  std::function<bool(const Anchor&)> admits;
  Usage usage = Usage::either;
};

struct Verdict {
  bool valid = false;

  /// If not valid: the certificate at fault, and the rule.
  std::string reason;

  GridIdentity identity;  ///< Empty for a certificate that has only a subjectAltName.
  Chain path;             ///< From the end-entity certificate up to its anchor, without proxies.
  std::optional<ProxyInfo> proxy;  ///< Of the newest proxy, if there is any.

  /// Until when the verdict holds, as long as the trust store is the same.
  Time good_until;

  /// If not valid: one of the codes in reasons.hpp.
  std::string code;
};

/// The one judge of chains: for TLS peers, for the GTS's validate and for `gaards verify`.
/// The chain has its leaf first, proxies in order, and CAs in any order; the root may be left out.
Verdict validate(const Chain& chain, const TrustStore& trust, const ValidationRules& rules);

}  // namespace gaards::x509
