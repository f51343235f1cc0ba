#pragma once

#include <functional>

#include "gsi/base/error.hpp"
#include "services/platform/caller.hpp"
#include "services/platform/http/http.hpp"
#include "services/platform/http/trust.hpp"

namespace gaards::container {

/// Establishes who is calling, anew for each request.
class Gate {
 public:
  /// Gives the reason for refusing the holder of a valid chain, or nothing.
  using Veto = std::function<std::optional<std::string>(const x509::Verdict&)>;

  Gate(CombinedTrust& trust, Veto veto, Profile profile, const Clock& clock,
       x509::Usage usage = x509::Usage::either)
      : trust_(trust), veto_(std::move(veto)), profile_(profile), clock_(clock), usage_(usage) {}

  /// Throws `denial` for a peer whose certificate is not good now. Such a peer is never taken
  /// for an anonymous one.
  Caller identify(Peer& peer, const FaultType& denial) const;

  /// The same judgement of a chain that is not a peer's.
  x509::Verdict judge(const x509::Chain& chain) const;

  /// Whether this CA is among those whose callers are accepted.
  bool trusts(const x509::Certificate& authority) const;

  /// What to add to the refusal of a chain from a CA that is not. Set before the first request.
  std::function<std::string(const x509::Chain&)> advice_on_untrusted;

 private:
  CombinedTrust& trust_;
  Veto veto_;
  Profile profile_;
  const Clock& clock_;
  x509::Usage usage_;
};

}  // namespace gaards::container
