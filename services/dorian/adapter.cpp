#include <soapDorianExtensionPortTypeSOAPBindingService.h>
#include <soapDorianPortTypeSOAPBindingService.h>

#include "model/dorian/wire.hpp"
#include "services/core/identity/emergency.hpp"
#include "services/core/identity/login_adapter.hpp"
#include "services/core/identity/registry.hpp"
#include "services/dorian/service.hpp"

namespace gaards::dorian {

using namespace identity;
namespace {

using container::text;
using wire::take;

std::vector<std::string> pem_texts(const x509::Chain& chain) {
  std::vector<std::string> texts;
  for (const auto& certificate : chain) texts.push_back(certificate.pem());
  return texts;
}

class DorianAdapter final
    : public identity::LoginAdapter<DorianPortTypeSOAPBindingService, identity::Registry> {
 public:
  using LoginAdapter::LoginAdapter;

  int getCACertificate(_dorian__GetCACertificateRequest*,
                       _dorian__GetCACertificateResponse& out) override {
    return reply(domain.core.installation.active_authority().credential.certificate().pem(),
                 out.X509Certificate);
  }

  int requestUserCertificate(_dorian__RequestUserCertificateRequest* in,
                             _dorian__RequestUserCertificateResponse& out) override {
    const auto carried = call.request.child(call.request.space(), "saml").children();
    if (carried.size() != 1)
      throw Fault(invalid_assertion, "The request must hold exactly one assertion.");
    const auto chain = exchange_assertion(
        domain.core,
        {.assertion = carried.front().standalone(),
         .lifetime = take<HoursMinutesSeconds>(in->lifetime.CertificateLifetime).total(),
         .public_key = take<std::string>(in->key.PublicKey)});
    return reply(chain.front().pem(), out.X509Certificate);
  }

  int createProxy(_dorian__CreateProxyRequest* in, _dorian__CreateProxyResponse& out) override {
    const auto chain = exchange_assertion(
        domain.core, {.assertion = take<std::string>(in->saml.SAMLAssertion),
                      .lifetime = take<HoursMinutesSeconds>(in->lifetime.ProxyLifetime).total(),
                      .path_length = take<int>(in->delegation.DelegationPathLength),
                      .public_key = take<std::string>(in->publicKey.PublicKey)});
    return reply(pem_texts(chain), out.X509Certificate);
  }

  int registerLocalUser(_dorian__RegisterLocalUserRequest* in,
                        _dorian__RegisterLocalUserResponse& out) override {
    return reply(domain.local_accounts.register_user(take<Application>(in->a.Application)),
                 out.response);
  }

  int registerWithIdP(_dorian__RegisterWithIdPRequest* in,
                      _dorian__RegisterWithIdPResponse& out) override {
    return reply(
        domain.local_accounts.register_user(take<Application>(in->application.Application)),
        out.response);
  }

  int doesLocalUserExist(_dorian__DoesLocalUserExistRequest* in,
                         _dorian__DoesLocalUserExistResponse& out) override {
    return reply(domain.local_accounts.exists(text(in->userId)), out.response);
  }

  int changeLocalUserPassword(_dorian__ChangeLocalUserPasswordRequest* in,
                              _dorian__ChangeLocalUserPasswordResponse&) override {
    domain.local_login.change_password(caller,
                                       take<authn::Login>(in->credential.BasicAuthentication),
                                       take<Secret>(in->newPassword));
    return SOAP_OK;
  }

  int changeIdPUserPassword(_dorian__ChangeIdPUserPasswordRequest* in,
                            _dorian__ChangeIdPUserPasswordResponse&) override {
    domain.local_login.change_password(caller,
                                       take<authn::Login>(in->credential.BasicAuthCredential),
                                       take<Secret>(in->newPassword));
    return SOAP_OK;
  }

  int getAccountProfile(_dorian__GetAccountProfileRequest*,
                        _dorian__GetAccountProfileResponse& out) override {
    return reply(domain.local_accounts.profile(caller), out.AccountProfile);
  }

  int updateAccountProfile(_dorian__UpdateAccountProfileRequest* in,
                           _dorian__UpdateAccountProfileResponse&) override {
    domain.local_accounts.update_profile(caller, take<AccountProfile>(in->profile.AccountProfile),
                                         Shown::for_cagrid);
    return SOAP_OK;
  }

  int findLocalUsers(_dorian__FindLocalUsersRequest* in,
                     _dorian__FindLocalUsersResponse& out) override {
    return reply(domain.local_accounts.find(caller, take<LocalUserFilter>(in->f.LocalUserFilter)),
                 out.LocalUser);
  }

  int updateLocalUser(_dorian__UpdateLocalUserRequest* in,
                      _dorian__UpdateLocalUserResponse&) override {
    domain.local_accounts.update(caller, take<LocalUser>(in->user.LocalUser), Shown::for_cagrid);
    return SOAP_OK;
  }

  int removeLocalUser(_dorian__RemoveLocalUserRequest* in,
                      _dorian__RemoveLocalUserResponse&) override {
    domain.local_accounts.remove(caller, text(in->userId));
    return SOAP_OK;
  }

  int performIdentityProviderAudit(_dorian__PerformIdentityProviderAuditRequest* in,
                                   _dorian__PerformIdentityProviderAuditResponse& out) override {
    return reply(domain.local_audit(caller, take<AuditFilter>(in->f.IdentityProviderAuditFilter)),
                 out.IdentityProviderAuditRecord);
  }

  int performFederationAudit(_dorian__PerformFederationAuditRequest* in,
                             _dorian__PerformFederationAuditResponse& out) override {
    return reply(domain.federation_audit(caller, take<AuditFilter>(in->f.FederationAuditFilter)),
                 out.FederationAuditRecord);
  }

  int getTrustedIdPs(_dorian__GetTrustedIdPsRequest*,
                     _dorian__GetTrustedIdPsResponse& out) override {
    return reply(domain.idps.all(caller), out.TrustedIdP);
  }

  int addTrustedIdP(_dorian__AddTrustedIdPRequest* in,
                    _dorian__AddTrustedIdPResponse& out) override {
    return reply(domain.idps.add(caller, take<TrustedIdp>(in->idp.TrustedIdP)), out.TrustedIdP);
  }

  int updateTrustedIdP(_dorian__UpdateTrustedIdPRequest* in,
                       _dorian__UpdateTrustedIdPResponse&) override {
    domain.idps.update(caller, take<TrustedIdp>(in->trustedIdP.TrustedIdP));
    return SOAP_OK;
  }

  int removeTrustedIdP(_dorian__RemoveTrustedIdPRequest* in,
                       _dorian__RemoveTrustedIdPResponse&) override {
    domain.idps.remove(caller, take<TrustedIdp>(in->trustedIdP.TrustedIdP).id);
    return SOAP_OK;
  }

  int getPublish(_dorian__GetPublishRequest* in, _dorian__GetPublishResponse& out) override {
    return reply(domain.idps.is_published(caller, take<TrustedIdp>(in->trustedIdP.TrustedIdP).id),
                 out.response);
  }

  int setPublish(_dorian__SetPublishRequest* in, _dorian__SetPublishResponse&) override {
    domain.idps.set_published(caller, take<TrustedIdp>(in->trustedIdP.TrustedIdP).id,
                              take<bool>(in->publish));
    return SOAP_OK;
  }

  int getGridUserPolicies(_dorian__GetGridUserPoliciesRequest*,
                          _dorian__GetGridUserPoliciesResponse& out) override {
    return reply(domain.idps.policies(caller), out.GridUserPolicy);
  }

  int findGridUsers(_dorian__FindGridUsersRequest* in,
                    _dorian__FindGridUsersResponse& out) override {
    return reply(domain.grid_users.find(caller, take<GridUser>(in->filter.GridUserFilter)),
                 out.GridUser);
  }

  int updateGridUser(_dorian__UpdateGridUserRequest* in,
                     _dorian__UpdateGridUserResponse&) override {
    domain.grid_users.update(caller, take<GridUser>(in->user.GridUser));
    return SOAP_OK;
  }

  int removeGridUser(_dorian__RemoveGridUserRequest* in,
                     _dorian__RemoveGridUserResponse&) override {
    domain.grid_users.remove(caller, take<GridUser>(in->user.GridUser));
    return SOAP_OK;
  }

  int userSearch(_dorian__UserSearchRequest* in, _dorian__UserSearchResponse& out) override {
    const auto criteria = take<UserSummary>(in->gridUserSearchCriteria.GridUserSearchCriteria);
    return reply(domain.grid_users.search(caller, criteria), out.GridUserRecord);
  }

  int getAdmins(_dorian__GetAdminsRequest*, _dorian__GetAdminsResponse& out) override {
    return reply(domain.grid_users.admins(caller), out.response);
  }

  int addAdmin(_dorian__AddAdminRequest* in, _dorian__AddAdminResponse&) override {
    domain.grid_users.add_admin(caller, take<GridIdentity>(in->gridIdentity));
    return SOAP_OK;
  }

  int removeAdmin(_dorian__RemoveAdminRequest* in, _dorian__RemoveAdminResponse&) override {
    domain.grid_users.remove_admin(caller, take<GridIdentity>(in->gridIdentity));
    return SOAP_OK;
  }

  int findUserCertificates(_dorian__FindUserCertificatesRequest* in,
                           _dorian__FindUserCertificatesResponse& out) override {
    const auto filter =
        take<UserCertificateFilter>(in->userCertificateFilter.UserCertificateFilter);
    return reply(domain.user_certificates.find(caller, filter), out.UserCertificateRecord);
  }

  int updateUserCertificate(_dorian__UpdateUserCertificateRequest* in,
                            _dorian__UpdateUserCertificateResponse&) override {
    domain.user_certificates.update(caller,
                                    take<UserCertificateUpdate>(in->update.UserCertificateUpdate));
    return SOAP_OK;
  }

  int removeUserCertificate(_dorian__RemoveUserCertificateRequest* in,
                            _dorian__RemoveUserCertificateResponse&) override {
    domain.user_certificates.remove(caller, text(in->serialNumber));
    return SOAP_OK;
  }

  int requestHostCertificate(_dorian__RequestHostCertificateRequest* in,
                             _dorian__RequestHostCertificateResponse& out) override {
    return reply(domain.hosts.request(caller, take<HostRequest>(in->req.HostCertificateRequest)),
                 out.HostCertificateRecord);
  }

  int approveHostCertificate(_dorian__ApproveHostCertificateRequest* in,
                             _dorian__ApproveHostCertificateResponse& out) override {
    return reply(domain.hosts.approve(caller, take<std::int64_t>(in->recordId)),
                 out.HostCertificateRecord);
  }

  int renewHostCertificate(_dorian__RenewHostCertificateRequest* in,
                           _dorian__RenewHostCertificateResponse& out) override {
    return reply(domain.hosts.renew(caller, take<std::int64_t>(in->recordId)),
                 out.HostCertificateRecord);
  }

  int updateHostCertificateRecord(_dorian__UpdateHostCertificateRecordRequest* in,
                                  _dorian__UpdateHostCertificateRecordResponse&) override {
    domain.hosts.update(caller, take<HostUpdate>(in->hostCertificateUpdate.HostCertificateUpdate));
    return SOAP_OK;
  }

  int getOwnedHostCertificates(_dorian__GetOwnedHostCertificatesRequest*,
                               _dorian__GetOwnedHostCertificatesResponse& out) override {
    return reply(domain.hosts.owned(caller), out.HostCertificateRecord);
  }

  int findHostCertificates(_dorian__FindHostCertificatesRequest* in,
                           _dorian__FindHostCertificatesResponse& out) override {
    return reply(domain.hosts.find(
                     caller, take<HostFilter>(in->hostCertificateFilter.HostCertificateFilter)),
                 out.HostCertificateRecord);
  }

  int hostSearch(_dorian__HostSearchRequest* in, _dorian__HostSearchResponse& out) override {
    return reply(
        domain.hosts.search(caller, take<HostSummary>(in->hostSearchCriteria.HostSearchCriteria)),
        out.HostRecord);
  }
};

class DorianExtensionAdapter final
    : public identity::KeyLoginAdapter<DorianExtensionPortTypeSOAPBindingService,
                                       identity::Registry> {
 public:
  using KeyLoginAdapter::KeyLoginAdapter;

  int requestBoundCertificate(_xdorian__RequestBoundCertificateRequest* in,
                              _xdorian__RequestBoundCertificateResponse& out) override {
    const auto chain =
        exchange_assertion(domain.core, {.assertion = text(in->assertion),
                                         .lifetime = container::seconds(in->lifetimeSeconds),
                                         .path_length = in->pathLength,
                                         .proof = text(in->proof)});
    return reply(pem_texts(chain), out.certificate);
  }

  int unlockUser(_xauthn__UnlockUserRequest* in, _xauthn__UnlockUserResponse&) override {
    domain.local_accounts.unlock(caller, text(in->userId));
    return SOAP_OK;
  }

  int renewGridUser(_xdorian__RenewGridUserRequest* in, _xdorian__RenewGridUserResponse&) override {
    domain.grid_users.renew(caller, take<GridIdentity>(in->gridIdentity));
    return SOAP_OK;
  }

  int getExpiredUsers(_xdorian__GetExpiredUsersRequest*,
                      _xdorian__GetExpiredUsersResponse& out) override {
    return reply(domain.grid_users.expired(caller), out.gridIdentity);
  }

  int findAccounts(_xdorian__FindAccountsRequest* in,
                   _xdorian__FindAccountsResponse& out) override {
    return reply(domain.local_accounts.find_accounts(caller, take<Account>(in->filter)),
                 out.account);
  }

  int getOwnAccount(_xdorian__GetOwnAccountRequest*,
                    _xdorian__GetOwnAccountResponse& out) override {
    return reply(domain.local_accounts.own_account(caller), out.account);
  }

  int revokeCertificate(_xdorian__RevokeCertificateRequest* in,
                        _xdorian__RevokeCertificateResponse& out) override {
    return reply(revoke_certificate(domain.core, caller, take<RevocationRequest>(in)), out);
  }

  int revokeLocalUserCredentials(_xdorian__RevokeLocalUserCredentialsRequest* in,
                                 _xdorian__RevokeLocalUserCredentialsResponse& out) override {
    return reply(revoke_local_user_credentials(domain.core, caller, text(in->userId)), out.revoked);
  }

  int revokeGridUserCredentials(_xdorian__RevokeGridUserCredentialsRequest* in,
                                _xdorian__RevokeGridUserCredentialsResponse& out) override {
    return reply(
        revoke_grid_user_credentials(domain.core, caller, take<GridIdentity>(in->gridIdentity)),
        out.revoked);
  }

  int findInactiveIdentities(_xdorian__FindInactiveIdentitiesRequest* in,
                             _xdorian__FindInactiveIdentitiesResponse& out) override {
    return reply(domain.inactive(caller, take<std::vector<GridIdentity>>(in->gridIdentity)),
                 out.inactive);
  }

  int getServicesWithoutAdministrator(
      _xdorian__GetServicesWithoutAdministratorRequest*,
      _xdorian__GetServicesWithoutAdministratorResponse& out) override {
    return reply(domain.services_without_administrator(caller), out.service);
  }

  int findExpiring(_xdorian__FindExpiringRequest* in,
                   _xdorian__FindExpiringResponse& out) override {
    return reply(domain.expiring(caller, container::seconds(in->withinSeconds)), out.notice);
  }
};

template <class Concrete>
container::Service dorian_service(identity::Registry& dorian, const PortType& port_type) {
  const auto audit_failure = [&dorian](std::string_view operation) {
    const std::string system(system_reporter);
    dorian.core.federation_audit.record(
        {"InternalError", system, system,
         fmt::format("{} failed; the log has the cause.", operation)});
  };
  // Where a search is for administrators, caGrid's own Dorian still permits anonymous calls in its
  // metadata, and its clients have a switch for that.
  auto rules = operation_rules(access_rules);
  const auto& settings = dorian.core.settings;
  for (auto& each : rules) {
    each.wants_credential =
        (each.operation == "userSearch" && settings.user_search == Audience::authenticated) ||
        (each.operation == "hostSearch" && settings.host_search == Audience::authenticated);
  }
  return {port_type,
          std::move(rules),
          permission_denied,
          {internal_failure, authn::provider_failure,
           authn::legacy_fault(authn::provider_failure.name)},
          container::dispatch_with<Concrete>(dorian),
          resource_properties(dorian),
          audit_failure};
}

}  // namespace

container::Service standard_service(identity::Registry& dorian) {
  return dorian_service<DorianAdapter>(dorian, dorian_port);
}

container::Service extension_service(identity::Registry& dorian) {
  return dorian_service<DorianExtensionAdapter>(dorian, dorian_extension_port);
}

}  // namespace gaards::dorian
