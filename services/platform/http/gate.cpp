#include "services/platform/http/gate.hpp"

#include <algorithm>

#include "gsi/base/error.hpp"
#include "gsi/x509/reasons.hpp"
#include "model/common/reasons.hpp"

namespace gaards::container {

Caller Gate::identify(Peer& peer, const FaultType& denial) const {
  if (peer.chain.empty()) return {{}, peer.address};
  const auto now = clock_.now();
  if (auto trust = trust_.current(); trust != peer.judged_under || now >= peer.verdict.good_until) {
    peer.verdict =
        x509::validate(peer.chain, *trust, {.now = now, .profile = profile_, .usage = usage_});
    peer.judged_under = std::move(trust);
  }
  auto refusal = peer.verdict.valid ? veto_(peer.verdict) : peer.verdict.reason;
  if (!refusal && peer.verdict.identity.empty())
    refusal = "it has no subject, and so no grid identity";
  if (refusal && advice_on_untrusted && peer.verdict.code == x509::reasons::untrusted.code) {
    if (const auto advice = advice_on_untrusted(peer.chain); !advice.empty())
      throw Fault(denial, x509::reasons::untrusted, "Your credential is refused: {}. {}", *refusal,
                  advice);
  }
  if (refusal)
    throw Fault(denial, reasons::refused_credential, "Your credential is refused: {}", *refusal);
  return {.identity = peer.verdict.identity,
          .address = peer.address,
          .delegated = peer.delegated,
          .certificate = peer.verdict.path.front()};
}

bool Gate::trusts(const x509::Certificate& authority) const {
  const auto trust = trust_.current();
  return std::ranges::any_of(trust->anchors_named(authority.subject()), [&](const auto& anchor) {
    return anchor->certificate.public_key() == authority.public_key();
  });
}

x509::Verdict Gate::judge(const x509::Chain& chain) const {
  auto verdict = x509::validate(chain, *trust_.current(),
                                {.now = clock_.now(), .profile = profile_, .usage = usage_});
  const auto refusal = verdict.valid ? veto_(verdict) : std::nullopt;
  return refusal ? x509::Verdict{.reason = *refusal} : verdict;
}

}  // namespace gaards::container
