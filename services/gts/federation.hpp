#pragma once

#include <functional>
#include <mutex>

#include "clients/gts/client.hpp"
#include "services/gts/core.hpp"

namespace gaards::gts {

/// What an upstream service offers: its levels, and its CAs that are trusted and not lapsed.
struct Offer {
  std::string url;  ///< The whole address of its port, which is how it names itself.
  std::vector<TrustLevel> levels;
  std::vector<AuthorityWithPolicy> authorities;
};

/// Asks an upstream service, anonymously. It must have the identity that its record names or,
/// without authorization, a certificate for its host.
Offer fetch_offer(const Upstream& upstream, ClientSecurity security);

/// Copies from the upstream services. What was made here always wins, and then the stronger source.
class Federation {
 public:
  /// Throws an Error if the service does not answer.
  using Fetch = std::function<Offer(const Upstream&)>;

  Federation(const Core& core, Fetch fetch) : core_(core), fetch_(std::move(fetch)) {}

  /// One round, strongest first. One that fails changes nothing, and its copies last out their
  /// leases. Reports on each, and on each record that had to be skipped.
  std::vector<Notice> run_round();

  /// The services that did not answer in the last round.
  std::vector<Notice> failures() const;

 private:
  const Core& core_;
  Fetch fetch_;
  std::mutex mutex_;
  mutable std::mutex failures_mutex_;
  std::vector<Notice> failures_;
};

}  // namespace gaards::gts
