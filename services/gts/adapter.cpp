#include <soapGTSExtensionPortTypeSOAPBindingService.h>
#include <soapGTSPortTypeSOAPBindingService.h>

#include "model/gts/wire.hpp"
#include "services/gts/authorities.hpp"
#include "services/gts/gts.hpp"
#include "services/gts/levels.hpp"
#include "services/gts/permissions.hpp"
#include "services/gts/upstreams.hpp"
#include "services/platform/soap/adapter.hpp"

namespace gaards::gts {
namespace {

using container::text;
using wire::take;

class GtsAdapter final : public container::Adapter<GTSPortTypeSOAPBindingService, Gts> {
 public:
  using Adapter::Adapter;

  int validate(_gts__ValidateRequest* in, _gts__ValidateResponse& out) override {
    domain.anchors.validate(take<std::vector<std::string>>(in->chain.X509Certificate),
                            take<AuthorityFilter>(in->filter.TrustedAuthorityFilter));
    return reply(true, out.response);
  }

  int findTrustedAuthorities(_gts__FindTrustedAuthoritiesRequest* in,
                             _gts__FindTrustedAuthoritiesResponse& out) override {
    return reply(domain.anchors.find(take<AuthorityFilter>(in->filter.TrustedAuthorityFilter)),
                 out.TrustedAuthority);
  }

  int addTrustedAuthority(_gts__AddTrustedAuthorityRequest* in,
                          _gts__AddTrustedAuthorityResponse& out) override {
    return reply(
        add_authority(domain.core, caller, take<TrustedAuthority>(in->ta.TrustedAuthority)),
        out.TrustedAuthority);
  }

  int updateTrustedAuthority(_gts__UpdateTrustedAuthorityRequest* in,
                             _gts__UpdateTrustedAuthorityResponse&) override {
    update_authority(domain.core, caller, take<TrustedAuthority>(in->ta.TrustedAuthority));
    return SOAP_OK;
  }

  int updateCRL(_gts__UpdateCRLRequest* in, _gts__UpdateCRLResponse&) override {
    update_crl(domain.core, caller, text(in->trustedAuthorityName),
               take<std::string>(in->crl.X509CRL));
    return SOAP_OK;
  }

  int removeTrustedAuthority(_gts__RemoveTrustedAuthorityRequest* in,
                             _gts__RemoveTrustedAuthorityResponse&) override {
    remove_authority(domain.core, caller, text(in->trustedAuthorityName));
    return SOAP_OK;
  }

  int getTrustLevels(_gts__GetTrustLevelsRequest*, _gts__GetTrustLevelsResponse& out) override {
    return reply(all_levels(domain.core), out.TrustLevel);
  }

  int addTrustLevel(_gts__AddTrustLevelRequest* in, _gts__AddTrustLevelResponse&) override {
    add_level(domain.core, caller, take<TrustLevel>(in->trustLevel.TrustLevel));
    return SOAP_OK;
  }

  int updateTrustLevel(_gts__UpdateTrustLevelRequest* in,
                       _gts__UpdateTrustLevelResponse&) override {
    update_level(domain.core, caller, take<TrustLevel>(in->trustLevel.TrustLevel));
    return SOAP_OK;
  }

  int removeTrustLevel(_gts__RemoveTrustLevelRequest* in,
                       _gts__RemoveTrustLevelResponse&) override {
    remove_level(domain.core, caller, text(in->trustLevelName));
    return SOAP_OK;
  }

  int findPermissions(_gts__FindPermissionsRequest* in,
                      _gts__FindPermissionsResponse& out) override {
    return reply(
        find_permissions(domain.core, caller, take<Permission>(in->filter.PermissionFilter)),
        out.Permission);
  }

  int addPermission(_gts__AddPermissionRequest* in, _gts__AddPermissionResponse&) override {
    add_permission(domain.core, caller, take<Permission>(in->permission.Permission));
    return SOAP_OK;
  }

  int revokePermission(_gts__RevokePermissionRequest* in,
                       _gts__RevokePermissionResponse&) override {
    revoke_permission(domain.core, caller, take<Permission>(in->permission.Permission));
    return SOAP_OK;
  }

  int getAuthorities(_gts__GetAuthoritiesRequest*, _gts__GetAuthoritiesResponse& out) override {
    return reply(all_upstreams(domain.core), out.AuthorityGTS);
  }

  int addAuthority(_gts__AddAuthorityRequest* in, _gts__AddAuthorityResponse&) override {
    add_upstream(domain.core, caller, take<Upstream>(in->authorityGTS.AuthorityGTS));
    return SOAP_OK;
  }

  int updateAuthority(_gts__UpdateAuthorityRequest* in, _gts__UpdateAuthorityResponse&) override {
    update_upstream(domain.core, caller, take<Upstream>(in->authorityGTS.AuthorityGTS));
    return SOAP_OK;
  }

  int updateAuthorityPriorities(_gts__UpdateAuthorityPrioritiesRequest* in,
                                _gts__UpdateAuthorityPrioritiesResponse&) override {
    reorder_upstreams(
        domain.core, caller,
        take<std::vector<UpstreamPriority>>(in->authorityPriorityUpdate.AuthorityPriorityUpdate));
    return SOAP_OK;
  }

  int removeAuthority(_gts__RemoveAuthorityRequest* in, _gts__RemoveAuthorityResponse&) override {
    remove_upstream(domain.core, caller, text(in->serviceURI));
    return SOAP_OK;
  }
};

class GtsExtensionAdapter final
    : public container::Adapter<GTSExtensionPortTypeSOAPBindingService, Gts> {
 public:
  using Adapter::Adapter;

  int getAuthorityPolicies(_xgts__GetAuthorityPoliciesRequest*,
                           _xgts__GetAuthorityPoliciesResponse& out) override {
    return reply(domain.anchors.policies(), out.policy);
  }

  int importAuthority(_xgts__ImportAuthorityRequest* in,
                      _xgts__ImportAuthorityResponse& out) override {
    return reply(import_authority(domain.core, caller, take<TrustedAuthority>(in->authority),
                                  take<AuthorityPolicy>(in->policy)),
                 out.outcome);
  }

  int setAuthorityPolicy(_xgts__SetAuthorityPolicyRequest* in,
                         _xgts__SetAuthorityPolicyResponse&) override {
    set_policy(domain.core, caller, take<AuthorityPolicy>(in->policy));
    return SOAP_OK;
  }

  int refreshCrls(_xgts__RefreshCrlsRequest*, _xgts__RefreshCrlsResponse& out) override {
    domain.core.require(caller, rule("refreshCrls"));
    return reply(refresh_crls(domain.core, domain.download), out.notice);
  }

  int synchronise(_xgts__SynchroniseRequest*, _xgts__SynchroniseResponse& out) override {
    domain.core.require(caller, rule("synchronise"));
    return reply(domain.federation.run_round(), out.notice);
  }

  int checkAcceptance(_xgts__CheckAcceptanceRequest* in,
                      _xgts__CheckAcceptanceResponse& out) override {
    domain.core.require(caller, rule("checkAcceptance"));
    return reply(domain.acceptance_of(or_fault(
                     bad_request, "The certificate cannot be read",
                     [&] { return x509::Certificate::parse(container::text(in->certificate)); })),
                 out);
  }

  int findWarnings(_xgts__FindWarningsRequest* in, _xgts__FindWarningsResponse& out) override {
    domain.core.require(caller, rule("findWarnings"));
    const auto within = container::seconds(in->withinSeconds);
    return reply(domain.anchors.warnings(within, within), out.notice);
  }

  int searchAudit(_xcommon__SearchAuditRequest* in, _xcommon__SearchAuditResponse& out) override {
    domain.core.require(caller, rule("searchAudit"));
    return reply(domain.core.trail.search(take<AuditFilter>(in->filter)), out.record);
  }
};

}  // namespace

container::Service standard_service(Gts& gts) {
  return {gts_port,
          operation_rules(access_rules),
          permission_denied,
          {internal_failure},
          container::dispatch_with<GtsAdapter>(gts)};
}

container::Service extension_service(Gts& gts) {
  return {gts_extension_port,
          operation_rules(access_rules),
          permission_denied,
          {internal_failure},
          container::dispatch_with<GtsExtensionAdapter>(gts)};
}

}  // namespace gaards::gts
