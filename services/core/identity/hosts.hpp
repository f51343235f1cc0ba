#pragma once

#include "services/core/identity/core.hpp"

namespace gaards::identity {

/// Requests for host certificates, and the certificates.
class Hosts {
 public:
  explicit Hosts(const Core& core) : core_(core) {}

  HostRecord request(const Caller& caller, const HostRequest& request) const;
  HostRecord approve(const Caller& caller, std::int64_t id) const;
  HostRecord renew(const Caller& caller, std::int64_t id) const;
  void update(const Caller& caller, const HostUpdate& update) const;

  std::vector<HostRecord> owned(const Caller& caller) const;
  std::vector<HostRecord> find(const Caller& caller, const HostFilter& filter) const;
  std::vector<HostSummary> search(const Caller& caller, const HostSummary& criteria) const;

 private:
  const Core& core_;
};

/// Signs a certificate for this server itself, and revokes the one before. Its record belongs to
/// no user, so that nobody's suspension takes the server down.
x509::Certificate certify_server(const Core& core, Transaction& txn, const std::string& host,
                                 const x509::Key& key);

/// Signs a second certificate for this server, with SHA-256, for the clients that refuse the cagrid
/// profile's SHA-1. It shares the record of the first, and is revoked with it.
x509::Certificate certify_server_twin(const Core& core, Transaction& txn, const std::string& host,
                                      const x509::Key& key);

/// Closes the hosts of a user who is being removed.
void abandon_hosts(const Core& core, Transaction& txn, const GridIdentity& owner,
                   const std::string& reporter);

/// Marks the host that has this certificate as compromised, and returns its identity. The server's
/// own record stays open, as it renews itself.
std::optional<GridIdentity> revoke_host_certificate(const Core& core, Transaction& txn,
                                                    std::int64_t serial,
                                                    const std::string& reporter);

}  // namespace gaards::identity
