#pragma once

#include "gsi/x509/validator.hpp"

namespace gaards::x509 {

struct Path {
  Chain certificates;
  std::vector<const Anchor*> anchors;  ///< For each certificate, its entry in the store or null.
  Time good_until;
};

/// RFC 5280 section 6, by OpenSSL: a path from `leaf` to an anchor, with revocation.
/// `others` are untrusted CAs and CRL signers. Throws an Error naming the certificate and the rule.
Path build_path(const Certificate& leaf, const Chain& others, const TrustStore& trust,
                const ValidationRules& rules);

}  // namespace gaards::x509
