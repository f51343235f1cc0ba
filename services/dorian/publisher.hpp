#pragma once

#include <map>
#include <mutex>

#include "services/core/identity/core.hpp"

namespace gaards::dorian {

/// A trust service to which Dorian sends its CRLs.
struct CrlDestination {
  std::string name;

  /// Takes the CA's name in comma form and the CRL in PEM, and throws if it did not arrive.
  std::function<void(const std::string&, const std::string&)> send;

  /// An unchanged CRL is sent again after this long, in case the other side has lost it.
  Duration repeat_after = std::chrono::hours(1);
};

/// Keeps one destination's CRLs current. It remembers nothing across a restart, and so starts by
/// sending them all; that is what carries a failed delivery over.
class Publisher {
 public:
  Publisher(const identity::Core& core, CrlDestination destination)
      : core_(core), destination_(std::move(destination)) {}

  /// Sends what is new or failed before. A failure is logged and audited, once for each CRL.
  void publish();

 private:
  struct Delivery {
    std::string fingerprint;
    bool arrived = false;
    Time time;
  };

  void deliver(const ca::Authority& authority, Delivery& last) const;

  const identity::Core& core_;
  CrlDestination destination_;
  std::mutex mutex_;
  std::map<std::int64_t, Delivery> deliveries_;
};

}  // namespace gaards::dorian
