#include <soapCredentialDelegationServicePortTypeSOAPBindingService.h>
#include <soapDelegatedCredentialPortTypeSOAPBindingService.h>

#include "model/cds/access.hpp"
#include "model/cds/wire.hpp"
#include "services/cds/delegating.hpp"
#include "services/cds/management.hpp"
#include "services/cds/service.hpp"
#include "services/platform/soap/adapter.hpp"

namespace gaards::cds {
namespace {

using wire::take;

class DelegationAdapter final
    : public container::Adapter<CredentialDelegationServicePortTypeSOAPBindingService, const Core> {
 public:
  using Adapter::Adapter;

  int initiateDelegation(_cds__InitiateDelegationRequest* in,
                         _cds__InitiateDelegationResponse& out) override {
    const auto* request = in->req.DelegationRequest;
    return reply(initiate(domain, caller, take<Terms>(request),
                          request == nullptr ? 0 : request->KeyLength.value_or(0)),
                 out.DelegationSigningRequest);
  }

  int approveDelegation(_cds__ApproveDelegationRequest* in,
                        _cds__ApproveDelegationResponse& out) override {
    const auto [id, chain] = take<std::pair<std::int64_t, ChainText>>(
        in->delegationSigningResponse.DelegationSigningResponse);
    return reply(approve(domain, caller, id, chain), out.DelegatedCredentialReference);
  }

  int findDelegatedCredentials(_cds__FindDelegatedCredentialsRequest* in,
                               _cds__FindDelegatedCredentialsResponse& out) override {
    return reply(find(domain, caller, take<Filter>(in->filter.DelegationRecordFilter)),
                 out.DelegationRecord);
  }

  int findCredentialsDelegatedToClient(
      _cds__FindCredentialsDelegatedToClientRequest* in,
      _cds__FindCredentialsDelegatedToClientResponse& out) override {
    return reply(offers(domain, caller, take<Filter>(in->filter.ClientDelegationFilter).owner),
                 out.DelegationDescriptor);
  }

  int updateDelegatedCredentialStatus(_cds__UpdateDelegatedCredentialStatusRequest* in,
                                      _cds__UpdateDelegatedCredentialStatusResponse&) override {
    set_status(domain, caller, take<std::int64_t>(in->id.DelegationIdentifier),
               take<std::optional<Status>>(in->status.DelegationStatus));
    return SOAP_OK;
  }

  int deleteDelegatedCredential(_cds__DeleteDelegatedCredentialRequest* in,
                                _cds__DeleteDelegatedCredentialResponse&) override {
    remove(domain, caller, take<std::int64_t>(in->id.DelegationIdentifier));
    return SOAP_OK;
  }

  int searchDelegatedCredentialAuditLog(
      _cds__SearchDelegatedCredentialAuditLogRequest* in,
      _cds__SearchDelegatedCredentialAuditLogResponse& out) override {
    return reply(events(domain, caller, take<EventFilter>(in->f.DelegatedCredentialAuditFilter)),
                 out.DelegatedCredentialAuditRecord);
  }

  int addAdmin(_cds__AddAdminRequest* in, _cds__AddAdminResponse&) override {
    add_admin(domain, caller, take<GridIdentity>(in->gridIdentity));
    return SOAP_OK;
  }

  int removeAdmin(_cds__RemoveAdminRequest* in, _cds__RemoveAdminResponse&) override {
    remove_admin(domain, caller, take<GridIdentity>(in->gridIdentity));
    return SOAP_OK;
  }

  int getAdmins(_cds__GetAdminsRequest*, _cds__GetAdminsResponse& out) override {
    return reply(admins(domain, caller), out.response);
  }
};

class ResourceAdapter final
    : public container::Adapter<DelegatedCredentialPortTypeSOAPBindingService, const Core> {
 public:
  using Adapter::Adapter;

  int getDelegatedCredential(_dc__GetDelegatedCredentialRequest* in,
                             _dc__GetDelegatedCredentialResponse& out) override {
    return reply(
        issue(domain, caller, key_in(call.header), take<std::string>(in->publicKey.PublicKey)),
        out.CertificateChain);
  }

  int Destroy(_wsrl__Destroy*, _wsrl__DestroyResponse&) override {
    cds::destroy(domain, caller, key_in(call.header));
    return SOAP_OK;
  }
};

}  // namespace

// All need a credential. What else they need depends on the delegation, and is in the domain code.
container::Service service_of(const Core& core) {
  return {cds_port,
          operation_rules(access_rules),
          permission_denied,
          {internal_fault},
          container::dispatch_with<DelegationAdapter>(core)};
}

container::Service resource_of(const Core& core) {
  return {.port_type = delegated_credential_port,
          .rules = operation_rules(resource_rules),
          .denial = permission_denied,
          .failures = {internal_fault, not_destroyed},
          .dispatch = container::dispatch_with<ResourceAdapter>(core),
          .resource_key = {std::string(key_space), "DelegatedCredentialKey"}};
}

}  // namespace gaards::cds
