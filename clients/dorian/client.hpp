#pragma once

#include "clients/authn/client.hpp"
#include "model/dorian/faults.hpp"
#include "model/dorian/types.hpp"

namespace gaards::dorian {

/// Dorian's operations, as wsdl/dorian and wsdl/dorian-extension describe them. A refusal is
/// thrown as a Fault. For one thread at a time.
class Client final : public authn::IdentityProvider {
 public:
  /// `url` is the server's address, or the service's.
  Client(const std::string& url, ClientSecurity security);

  /// The service's address, which is also its name as an audience.
  const std::string& url() const;

  x509::Certificate ca_certificate();
  std::vector<PublishedIdp> published_idps();

  // Logging in. clients/dorian/login.hpp puts these together.
  std::string authenticate(const authn::Login& login) override;
  std::string authenticate_with_key(const authn::Login& login, const x509::Key& key,
                                    const std::string& audience) override;
  x509::Certificate request_certificate(const std::string& assertion, const x509::Key& key,
                                        Duration lifetime);
  x509::Chain create_proxy(const std::string& assertion, const x509::Key& key, Duration lifetime,
                           int path_length);

  /// For a key-bound assertion. `key` must be the private key; only a signature by it is sent.
  x509::Chain request_bound_certificate(const std::string& assertion, const x509::Key& key,
                                        Duration lifetime, std::optional<int> path_length);

  // Local accounts.
  std::string register_user(const Application& application);
  bool local_user_exists(const std::string& user_id);
  void change_password(const authn::Login& login, const Secret& new_password);
  AccountProfile account_profile();
  /// These two give the true country, where caGrid's operations give country_for_cagrid.
  Account own_account();
  std::vector<Account> find_accounts(const Account& filter);
  void update_account_profile(const AccountProfile& profile);
  std::vector<LocalUser> find_local_users(const LocalUserFilter& filter);
  void update_local_user(const LocalUser& user);
  void unlock_local_user(const std::string& user_id);
  void remove_local_user(const std::string& user_id);

  // Identity providers.
  std::vector<TrustedIdp> trusted_idps();
  TrustedIdp add_trusted_idp(const TrustedIdp& idp);
  void update_trusted_idp(const TrustedIdp& idp);
  void remove_trusted_idp(const TrustedIdp& idp);
  bool is_published(const TrustedIdp& idp);
  void set_published(const TrustedIdp& idp, bool published);
  std::vector<UserPolicyName> user_policies();

  // Grid accounts.
  std::vector<GridUser> find_grid_users(const GridUser& filter);
  void update_grid_user(const GridUser& user);
  void remove_grid_user(const GridUser& user);
  void renew_grid_user(const GridIdentity& identity);
  std::vector<GridIdentity> expired_users();
  std::vector<UserSummary> search_users(const UserSummary& criteria);
  std::vector<GridIdentity> admins();
  void add_admin(const GridIdentity& identity);
  void remove_admin(const GridIdentity& identity);

  // User certificates.
  std::vector<UserCertificate> find_user_certificates(const UserCertificateFilter& filter);
  void update_user_certificate(const UserCertificateUpdate& update);
  void remove_user_certificate(std::int64_t serial);
  /// Also a host's, and one that Dorian has no record of.
  RevokedCertificate revoke_certificate(const RevocationRequest& request);
  /// These end her certificates, sessions, delegations and grants. She can log in again.
  RevokedCredentials revoke_local_user_credentials(const std::string& user_id);
  RevokedCredentials revoke_grid_user_credentials(const GridIdentity& identity);

  // Hosts.
  HostCertificate request_host_certificate(const HostRequest& request);
  HostCertificate approve_host_certificate(std::int64_t id);
  HostCertificate renew_host_certificate(std::int64_t id);
  void update_host_certificate(const HostUpdate& update);
  std::vector<HostCertificate> owned_host_certificates();
  std::vector<HostCertificate> find_host_certificates(const HostFilter& filter);
  std::vector<HostSummary> search_hosts(const HostSummary& criteria);

  // Oversight.
  std::vector<AuditRecord> federation_audit(const AuditFilter& filter);
  std::vector<AuditRecord> identity_provider_audit(const AuditFilter& filter);
  std::vector<Notice> find_expiring(Duration within);
  std::vector<InactiveIdentity> find_inactive(const std::vector<GridIdentity>& identities);
  std::vector<std::string> services_without_administrator();

 private:
  std::shared_ptr<Ports> ports_;
};

}  // namespace gaards::dorian
