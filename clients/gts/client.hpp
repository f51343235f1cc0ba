#pragma once

#include <memory>

#include "clients/security.hpp"
#include "model/common/records.hpp"
#include "model/gts/faults.hpp"
#include "model/gts/types.hpp"

namespace gaards {
struct Ports;
}

namespace gaards::gts {

/// A CA with all that a host needs in order to trust it.
struct AuthorityWithPolicy {
  TrustedAuthority authority;
  AuthorityPolicy policy;
};

/// The Grid Trust Service's operations, as wsdl/gts and wsdl/gts-extension describe them.
/// A refusal is thrown as a Fault. For one thread at a time.
class Client {
 public:
  /// `url` is the server's address, or the service's.
  Client(const std::string& url, ClientSecurity security);

  const std::string& url() const;

  /// Throws `validation_failed`, with the reason, unless the chain is good.
  void validate(const x509::Chain& chain, const AuthorityFilter& filter = {});

  std::vector<TrustLevel> trust_levels();
  void add_trust_level(const TrustLevel& level);
  void update_trust_level(const TrustLevel& level);
  void remove_trust_level(const std::string& name);

  std::vector<TrustedAuthority> find_authorities(const AuthorityFilter& filter = {});
  TrustedAuthority add_authority(const TrustedAuthority& authority);
  void update_authority(const TrustedAuthority& authority);
  void update_crl(const std::string& name, const std::string& crl);
  void remove_authority(const std::string& name);

  /// Those that match any of the filters. An original caGrid service gives empty policies.
  std::vector<AuthorityWithPolicy> fetch_authorities(const std::vector<AuthorityFilter>& filters);
  std::vector<AuthorityPolicy> policies();
  void set_policy(const AuthorityPolicy& policy);
  ImportOutcome import_authority(const AuthorityWithPolicy& entry);

  std::vector<Permission> find_permissions(const Permission& filter = {});
  void add_permission(const Permission& permission);
  void revoke_permission(const Permission& permission);

  std::vector<Upstream> upstreams();
  void add_upstream(const Upstream& upstream);
  void update_upstream(const Upstream& upstream);
  void reorder_upstreams(const std::vector<UpstreamPriority>& priorities);
  void remove_upstream(const std::string& url);

  /// These two report on each upstream or CRL, with a kind of "failed" where that is so.
  std::vector<Notice> synchronise();
  Acceptance check_acceptance(const x509::Certificate& authority);
  std::vector<Notice> refresh_crls();

  std::vector<Notice> find_warnings(Duration within);
  std::vector<AuditRecord> search_audit(const AuditFilter& filter);

 private:
  std::shared_ptr<Ports> ports_;
};

}  // namespace gaards::gts
