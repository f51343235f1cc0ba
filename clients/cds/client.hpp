#pragma once

#include <memory>

#include "clients/security.hpp"
#include "model/cds/types.hpp"

namespace gaards {
class HttpsConnection;
class Port;
}  // namespace gaards

namespace gaards::cds {

/// The Credential Delegation Service, ours or caGrid's. A refusal is thrown as a Fault. For one
/// thread at a time.
class Client {
 public:
  /// `url` is a server's address, or the service's whole address.
  Client(const std::string& url, ClientSecurity security);

  /// Gives the service a proxy of the caller's credential, which ends after `duration` or with it.
  Reference delegate(const Terms& terms, Duration duration);

  /// The reference of a delegation at this server.
  Reference reference_to(std::int64_t id) const;

  /// A proxy of the delegation's owner, for a key that is made here.
  x509::Credential obtain(const Reference& reference);
  void destroy(const Reference& reference);

  std::vector<Delegation> find(const Filter& filter = {});
  std::vector<Offer> offers(const std::optional<GridIdentity>& owner = std::nullopt);
  void set_status(std::int64_t id, Status status);
  void remove(std::int64_t id);
  std::vector<Event> events(const EventFilter& filter);

  void add_admin(const GridIdentity& identity);
  void remove_admin(const GridIdentity& identity);
  std::vector<GridIdentity> admins();

 private:
  std::shared_ptr<HttpsConnection> connection_;
  std::shared_ptr<Port> port_;
};

}  // namespace gaards::cds
