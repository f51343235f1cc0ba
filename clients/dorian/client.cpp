#include "clients/dorian/client.hpp"

#include <soapDorianExtensionPortTypeSOAPBindingProxy.h>
#include <soapDorianPortTypeSOAPBindingProxy.h>

#include "clients/authn/calls.hpp"
#include "gsi/base/bytes.hpp"
#include "gsi/saml/assertion.hpp"
#include "model/dorian/wire.hpp"

namespace gaards::dorian {
namespace {

using Proxy = DorianPortTypeSOAPBindingProxy;
using Extension = DorianExtensionPortTypeSOAPBindingProxy;
using std::vector;
using wire::take;

x509::Chain parse_chain(const vector<std::string>& texts) {
  x509::Chain chain;
  for (const auto& text : texts) chain.push_back(x509::Certificate::parse(text));
  return chain;
}

}  // namespace

Client::Client(const std::string& url, ClientSecurity security)
    : ports_(
          std::make_shared<Ports>(url, std::move(security), dorian_port, dorian_extension_port)) {}

const std::string& Client::url() const { return ports_->standard.url(); }

x509::Certificate Client::ca_certificate() {
  Call call(ports_->standard, &Proxy::getCACertificate);
  return x509::Certificate::parse(take<std::string>(call.send().X509Certificate));
}

vector<PublishedIdp> Client::published_idps() {
  const Port port(ports_->connection, url(), {"", "", "wsrp ifs"});
  Call call(port, &Proxy::GetMultipleResourceProperties);
  call.in.ResourceProperty = {"ifs:TrustedIdentityProviders"};
  call.send();
  const auto found = call.payload().children();
  if (found.empty()) return {};
  wire::Context context(port.namespaces());
  ifs__TrustedIdentityProviders listed;
  context.deserialise(found.front().standalone(), listed, "ifs:TrustedIdentityProviders");
  return take<vector<PublishedIdp>>(listed.TrustedIdentityProvider);
}

std::string Client::authenticate(const authn::Login& login) {
  return authn::call_authenticate<Proxy>(ports_->standard, login);
}

std::string Client::authenticate_with_key(const authn::Login& login, const x509::Key& key,
                                          const std::string& audience) {
  return authn::call_authenticate_with_key<Extension>(ports_->extension, login, key, audience);
}

x509::Certificate Client::request_certificate(const std::string& assertion, const x509::Key& key,
                                              Duration lifetime) {
  Call call(ports_->standard, &Proxy::requestUserCertificate);
  call.in.saml.__any = call.context().literal(xml::Document::parse(assertion).root().standalone());
  call.put(key.public_pem(), call.in.key.PublicKey);
  call.put(HoursMinutesSeconds::of(lifetime), call.in.lifetime.CertificateLifetime);
  return x509::Certificate::parse(take<std::string>(call.send().X509Certificate));
}

x509::Chain Client::create_proxy(const std::string& assertion, const x509::Key& key,
                                 Duration lifetime, int path_length) {
  Call call(ports_->standard, &Proxy::createProxy);
  call.put(assertion, call.in.saml.SAMLAssertion);
  call.put(key.public_pem(), call.in.publicKey.PublicKey);
  call.put(HoursMinutesSeconds::of(lifetime), call.in.lifetime.ProxyLifetime);
  call.put(path_length, call.in.delegation.DelegationPathLength);
  return parse_chain(take<vector<std::string>>(call.send().X509Certificate));
}

x509::Chain Client::request_bound_certificate(const std::string& assertion, const x509::Key& key,
                                              Duration lifetime, std::optional<int> path_length) {
  Call call(ports_->extension, &Extension::requestBoundCertificate);
  call.put(assertion, call.in.assertion);
  call.put(lifetime.count(), call.in.lifetimeSeconds);
  call.put(path_length, call.in.pathLength);
  call.put(to_base64(key.sign(saml::proof_message(assertion, lifetime, path_length.value_or(-1)))),
           call.in.proof);
  return parse_chain(call.send().certificate);
}

std::string Client::register_user(const Application& application) {
  Call call(ports_->standard, &Proxy::registerLocalUser);
  call.put(application, call.in.a.Application);
  return take<std::string>(call.send().response);
}

bool Client::local_user_exists(const std::string& user_id) {
  Call call(ports_->standard, &Proxy::doesLocalUserExist);
  call.put(user_id, call.in.userId);
  return take<bool>(call.send().response);
}

void Client::change_password(const authn::Login& login, const Secret& new_password) {
  Call call(ports_->standard, &Proxy::changeLocalUserPassword);
  call.put(login, call.in.credential.BasicAuthentication);
  call.put(new_password, call.in.newPassword);
  call.send();
}

AccountProfile Client::account_profile() {
  Call call(ports_->standard, &Proxy::getAccountProfile);
  return take<AccountProfile>(call.send().AccountProfile);
}

void Client::update_account_profile(const AccountProfile& profile) {
  Call call(ports_->standard, &Proxy::updateAccountProfile);
  call.put(profile, call.in.profile.AccountProfile);
  call.send();
}

vector<LocalUser> Client::find_local_users(const LocalUserFilter& filter) {
  Call call(ports_->standard, &Proxy::findLocalUsers);
  call.put(filter, call.in.f.LocalUserFilter);
  return take<vector<LocalUser>>(call.send().LocalUser);
}

void Client::update_local_user(const LocalUser& user) {
  Call call(ports_->standard, &Proxy::updateLocalUser);
  call.put(user, call.in.user.LocalUser);
  call.send();
}

void Client::unlock_local_user(const std::string& user_id) {
  authn::call_unlock<Extension>(ports_->extension, user_id);
}

void Client::remove_local_user(const std::string& user_id) {
  Call call(ports_->standard, &Proxy::removeLocalUser);
  call.put(user_id, call.in.userId);
  call.send();
}

vector<TrustedIdp> Client::trusted_idps() {
  Call call(ports_->standard, &Proxy::getTrustedIdPs);
  return take<vector<TrustedIdp>>(call.send().TrustedIdP);
}

TrustedIdp Client::add_trusted_idp(const TrustedIdp& idp) {
  Call call(ports_->standard, &Proxy::addTrustedIdP);
  call.put(idp, call.in.idp.TrustedIdP);
  return take<TrustedIdp>(call.send().TrustedIdP);
}

void Client::update_trusted_idp(const TrustedIdp& idp) {
  Call call(ports_->standard, &Proxy::updateTrustedIdP);
  call.put(idp, call.in.trustedIdP.TrustedIdP);
  call.send();
}

void Client::remove_trusted_idp(const TrustedIdp& idp) {
  Call call(ports_->standard, &Proxy::removeTrustedIdP);
  call.put(idp, call.in.trustedIdP.TrustedIdP);
  call.send();
}

bool Client::is_published(const TrustedIdp& idp) {
  Call call(ports_->standard, &Proxy::getPublish);
  call.put(idp, call.in.trustedIdP.TrustedIdP);
  return take<bool>(call.send().response);
}

void Client::set_published(const TrustedIdp& idp, bool published) {
  Call call(ports_->standard, &Proxy::setPublish);
  call.put(idp, call.in.trustedIdP.TrustedIdP);
  call.put(published, call.in.publish);
  call.send();
}

vector<UserPolicyName> Client::user_policies() {
  Call call(ports_->standard, &Proxy::getGridUserPolicies);
  return take<vector<UserPolicyName>>(call.send().GridUserPolicy);
}

vector<GridUser> Client::find_grid_users(const GridUser& filter) {
  Call call(ports_->standard, &Proxy::findGridUsers);
  call.put(filter, call.in.filter.GridUserFilter);
  return take<vector<GridUser>>(call.send().GridUser);
}

void Client::update_grid_user(const GridUser& user) {
  Call call(ports_->standard, &Proxy::updateGridUser);
  call.put(user, call.in.user.GridUser);
  call.send();
}

void Client::remove_grid_user(const GridUser& user) {
  Call call(ports_->standard, &Proxy::removeGridUser);
  call.put(user, call.in.user.GridUser);
  call.send();
}

void Client::renew_grid_user(const GridIdentity& identity) {
  Call call(ports_->extension, &Extension::renewGridUser);
  call.put(identity, call.in.gridIdentity);
  call.send();
}

vector<GridIdentity> Client::expired_users() {
  Call call(ports_->extension, &Extension::getExpiredUsers);
  return take<vector<GridIdentity>>(call.send().gridIdentity);
}

Account Client::own_account() {
  Call call(ports_->extension, &Extension::getOwnAccount);
  return take<Account>(call.send().account);
}

vector<Account> Client::find_accounts(const Account& filter) {
  Call call(ports_->extension, &Extension::findAccounts);
  call.put(filter, call.in.filter);
  return take<vector<Account>>(call.send().account);
}

RevokedCertificate Client::revoke_certificate(const RevocationRequest& request) {
  Call call(ports_->extension, &Extension::revokeCertificate);
  call.put(request, call.in);
  return take<RevokedCertificate>(call.send());
}

RevokedCredentials Client::revoke_local_user_credentials(const std::string& user_id) {
  Call call(ports_->extension, &Extension::revokeLocalUserCredentials);
  call.put(user_id, call.in.userId);
  return take<RevokedCredentials>(call.send().revoked);
}

RevokedCredentials Client::revoke_grid_user_credentials(const GridIdentity& identity) {
  Call call(ports_->extension, &Extension::revokeGridUserCredentials);
  call.put(identity, call.in.gridIdentity);
  return take<RevokedCredentials>(call.send().revoked);
}

vector<InactiveIdentity> Client::find_inactive(const vector<GridIdentity>& identities) {
  Call call(ports_->extension, &Extension::findInactiveIdentities);
  call.put(identities, call.in.gridIdentity);
  return take<vector<InactiveIdentity>>(call.send().inactive);
}

vector<std::string> Client::services_without_administrator() {
  Call call(ports_->extension, &Extension::getServicesWithoutAdministrator);
  return take<vector<std::string>>(call.send().service);
}

vector<UserSummary> Client::search_users(const UserSummary& criteria) {
  Call call(ports_->standard, &Proxy::userSearch);
  call.put(criteria, call.in.gridUserSearchCriteria.GridUserSearchCriteria);
  return take<vector<UserSummary>>(call.send().GridUserRecord);
}

vector<GridIdentity> Client::admins() {
  Call call(ports_->standard, &Proxy::getAdmins);
  return take<vector<GridIdentity>>(call.send().response);
}

void Client::add_admin(const GridIdentity& identity) {
  Call call(ports_->standard, &Proxy::addAdmin);
  call.put(identity, call.in.gridIdentity);
  call.send();
}

void Client::remove_admin(const GridIdentity& identity) {
  Call call(ports_->standard, &Proxy::removeAdmin);
  call.put(identity, call.in.gridIdentity);
  call.send();
}

vector<UserCertificate> Client::find_user_certificates(const UserCertificateFilter& filter) {
  Call call(ports_->standard, &Proxy::findUserCertificates);
  call.put(filter, call.in.userCertificateFilter.UserCertificateFilter);
  return take<vector<UserCertificate>>(call.send().UserCertificateRecord);
}

void Client::update_user_certificate(const UserCertificateUpdate& update) {
  Call call(ports_->standard, &Proxy::updateUserCertificate);
  call.put(update, call.in.update.UserCertificateUpdate);
  call.send();
}

void Client::remove_user_certificate(std::int64_t serial) {
  Call call(ports_->standard, &Proxy::removeUserCertificate);
  call.put(serial, call.in.serialNumber);
  call.send();
}

HostCertificate Client::request_host_certificate(const HostRequest& request) {
  Call call(ports_->standard, &Proxy::requestHostCertificate);
  call.put(request, call.in.req.HostCertificateRequest);
  return take<HostCertificate>(call.send().HostCertificateRecord);
}

HostCertificate Client::approve_host_certificate(std::int64_t id) {
  Call call(ports_->standard, &Proxy::approveHostCertificate);
  call.put(id, call.in.recordId);
  return take<HostCertificate>(call.send().HostCertificateRecord);
}

HostCertificate Client::renew_host_certificate(std::int64_t id) {
  Call call(ports_->standard, &Proxy::renewHostCertificate);
  call.put(id, call.in.recordId);
  return take<HostCertificate>(call.send().HostCertificateRecord);
}

void Client::update_host_certificate(const HostUpdate& update) {
  Call call(ports_->standard, &Proxy::updateHostCertificateRecord);
  call.put(update, call.in.hostCertificateUpdate.HostCertificateUpdate);
  call.send();
}

vector<HostCertificate> Client::owned_host_certificates() {
  Call call(ports_->standard, &Proxy::getOwnedHostCertificates);
  return take<vector<HostCertificate>>(call.send().HostCertificateRecord);
}

vector<HostCertificate> Client::find_host_certificates(const HostFilter& filter) {
  Call call(ports_->standard, &Proxy::findHostCertificates);
  call.put(filter, call.in.hostCertificateFilter.HostCertificateFilter);
  return take<vector<HostCertificate>>(call.send().HostCertificateRecord);
}

vector<HostSummary> Client::search_hosts(const HostSummary& criteria) {
  Call call(ports_->standard, &Proxy::hostSearch);
  call.put(criteria, call.in.hostSearchCriteria.HostSearchCriteria);
  return take<vector<HostSummary>>(call.send().HostRecord);
}

vector<AuditRecord> Client::federation_audit(const AuditFilter& filter) {
  Call call(ports_->standard, &Proxy::performFederationAudit);
  call.put(filter, call.in.f.FederationAuditFilter);
  return take<vector<AuditRecord>>(call.send().FederationAuditRecord);
}

vector<AuditRecord> Client::identity_provider_audit(const AuditFilter& filter) {
  Call call(ports_->standard, &Proxy::performIdentityProviderAudit);
  call.put(filter, call.in.f.IdentityProviderAuditFilter);
  return take<vector<AuditRecord>>(call.send().IdentityProviderAuditRecord);
}

vector<Notice> Client::find_expiring(Duration within) {
  Call call(ports_->extension, &Extension::findExpiring);
  call.put(within.count(), call.in.withinSeconds);
  return take<vector<Notice>>(call.send().notice);
}

}  // namespace gaards::dorian
