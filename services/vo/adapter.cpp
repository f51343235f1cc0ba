#include <soapVirtualOrganisationPortTypeSOAPBindingService.h>

#include "model/vo/access.hpp"
#include "model/vo/wire.hpp"
#include "services/platform/soap/adapter.hpp"
#include "services/vo/administration.hpp"
#include "services/vo/grants.hpp"
#include "services/vo/release.hpp"
#include "services/vo/service.hpp"
#include "services/vo/use_policy.hpp"

namespace gaards::vo {
namespace {

using container::text;
using wire::take;

class VoAdapter final
    : public container::Adapter<VirtualOrganisationPortTypeSOAPBindingService, const Core> {
 public:
  using Adapter::Adapter;

  int createOrganisation(_xvo__CreateOrganisationRequest* in,
                         _xvo__CreateOrganisationResponse& out) override {
    return reply(create(domain, caller, text(in->name), text(in->description),
                        take<GridIdentity>(in->administrator)),
                 out.organisation);
  }

  int closeOrganisation(_xvo__CloseOrganisationRequest* in,
                        _xvo__CloseOrganisationResponse&) override {
    close(domain, caller, text(in->vo));
    return SOAP_OK;
  }

  int getOrganisations(_xvo__GetOrganisationsRequest*,
                       _xvo__GetOrganisationsResponse& out) override {
    return reply(organisations(domain), out.organisation);
  }

  int assignRole(_xvo__AssignRoleRequest* in, _xvo__AssignRoleResponse&) override {
    assign_role(domain, caller, text(in->vo), take<Assignment>(in->assignment));
    return SOAP_OK;
  }

  int removeRole(_xvo__RemoveRoleRequest* in, _xvo__RemoveRoleResponse&) override {
    remove_role(domain, caller, text(in->vo), take<Assignment>(in->assignment));
    return SOAP_OK;
  }

  int getRoles(_xvo__GetRolesRequest* in, _xvo__GetRolesResponse& out) override {
    return reply(roles(domain, caller, text(in->vo)), out.assignment);
  }

  int setGateway(_xvo__SetGatewayRequest* in, _xvo__SetGatewayResponse&) override {
    set_gateway(domain, caller, text(in->vo), take<Gateway>(in->gateway));
    return SOAP_OK;
  }

  int removeGateway(_xvo__RemoveGatewayRequest* in, _xvo__RemoveGatewayResponse&) override {
    remove_gateway(domain, caller, text(in->vo), text(in->name));
    return SOAP_OK;
  }

  int getGateways(_xvo__GetGatewaysRequest* in, _xvo__GetGatewaysResponse& out) override {
    return reply(gateways(domain, caller, text(in->vo)), out.gateway);
  }

  int setUsePolicy(_xvo__SetUsePolicyRequest* in, _xvo__SetUsePolicyResponse&) override {
    set_use_policy(domain, caller, text(in->vo), take<std::optional<UsePolicy>>(in->policy));
    return SOAP_OK;
  }

  int setRequiresMfa(_xvo__SetRequiresMfaRequest* in, _xvo__SetRequiresMfaResponse&) override {
    if (!in->isRequired) throw Fault(faults::invalid_request, "Say whether it is required.");
    set_requires_mfa(domain, caller, text(in->vo), *in->isRequired);
    return SOAP_OK;
  }

  int getUsePolicy(_xvo__GetUsePolicyRequest* in, _xvo__GetUsePolicyResponse& out) override {
    return reply(use_policy(domain, caller, text(in->vo)), out);
  }

  int signUsePolicy(_xvo__SignUsePolicyRequest* in, _xvo__SignUsePolicyResponse& out) override {
    return reply(sign_use_policy(domain, caller, text(in->vo), text(in->version)), out.signature);
  }

  int getSignatures(_xvo__GetSignaturesRequest* in, _xvo__GetSignaturesResponse& out) override {
    return reply(signatures(domain, caller, text(in->vo)), out.signature);
  }

  int getAttributes(_xvo__GetAttributesRequest* in, _xvo__GetAttributesResponse& out) override {
    return reply(release_attributes(domain, caller, text(in->vo), take<Warrant>(in->warrant)),
                 out.assertion);
  }

  int requestCredential(_xvo__RequestCredentialRequest* in,
                        _xvo__RequestCredentialResponse& out) override {
    const auto lifetime =
        in->lifetime ? std::optional(container::seconds(in->lifetime)) : std::nullopt;
    return reply(issue_credential(domain, caller, text(in->vo), take<Warrant>(in->warrant),
                                  text(in->publicKey), lifetime)
                     .pem(),
                 out.certificate);
  }

  int getGrants(_xvo__GetGrantsRequest*, _xvo__GetGrantsResponse& out) override {
    return reply(grants(domain, caller), out.grant);
  }

  int withdrawGrant(_xvo__WithdrawGrantRequest* in, _xvo__WithdrawGrantResponse&) override {
    withdraw(domain, caller, text(in->id));
    return SOAP_OK;
  }
};

}  // namespace

container::Service service_of(const Core& core) {
  return {vo_port,
          operation_rules(access_rules),
          faults::permission_denied,
          {faults::internal},
          container::dispatch_with<VoAdapter>(core)};
}

}  // namespace gaards::vo
