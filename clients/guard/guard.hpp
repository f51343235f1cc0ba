#pragma once

#include <memory>
#include <string>
#include <vector>

#include "clients/security.hpp"
#include "gsi/tls/channel.hpp"

// What a service needs to protect itself: the GTS says who is calling, and the access decision
// service what she may do. Nothing is remembered, so a revocation counts at the next call.
// Whatever cannot be asked is refused, by an Error.
namespace gaards::guard {

struct Settings {
  /// With the service's own credential, which needs the role SERVICE on its resources.
  ClientSecurity security;
  std::string gts_url;
  std::string trust_level;  ///< That the caller's CA must have.
  std::string access_url;
};

class Guard;

/// A caller whose credential was good when this was made.
class Visitor {
 public:
  const GridIdentity& identity() const { return identity_; }

  bool may(const std::string& resource, const std::string& operation) const;

  /// Throws a Fault unless she may.
  void require(const std::string& resource, const std::string& operation) const;

  /// Those of the resources on which she may, in their order.
  std::vector<std::string> filter(const std::vector<std::string>& resources,
                                  const std::string& operation) const;

  // These two decide without the access decision service.

  /// What a VO's attribute authority says in her certificate: "group:NAME" and "role:NAME". Nothing
  /// unless it signed that for this very certificate.
  std::optional<std::vector<std::string>> attributes(const x509::Certificate& authority) const;

  /// Her local accounts in a grid-mapfile, the default first. Throws if that cannot be read.
  std::vector<std::string> accounts(const std::string& grid_mapfile) const;

 private:
  friend class Guard;
  Visitor(const Guard& guard, x509::Certificate certificate)
      : guard_(guard),
        certificate_(std::move(certificate)),
        identity_(certificate_.subject().identity()) {}

  const Guard& guard_;
  x509::Certificate certificate_;  ///< The first of her chain that is no proxy.
  GridIdentity identity_;
};

/// For any number of threads.
class Guard {
 public:
  explicit Guard(Settings settings);
  ~Guard();

  /// `chain` is what the caller sent in a TLS handshake, leaf first. Throws a Fault if there is
  /// none, or the GTS refuses it.
  Visitor authenticate(const x509::Chain& chain) const;

  /// Takes TLS connections with the service's credential, and asks for the caller's.
  const tls::Acceptor& acceptor() const;

 private:
  friend class Visitor;
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace gaards::guard
