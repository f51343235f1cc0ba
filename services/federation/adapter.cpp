#include <soapFederationPortTypeSOAPBindingService.h>

#include "model/common/translation.hpp"
#include "model/federation/wire.hpp"
#include "services/federation/federations.hpp"
#include "services/federation/group_rules.hpp"
#include "services/federation/providers.hpp"
#include "services/platform/soap/adapter.hpp"

namespace gaards::federation {
namespace {

using container::text;
using wire::take;

class FederationAdapter final
    : public container::Adapter<FederationPortTypeSOAPBindingService, const Core> {
 public:
  using Adapter::Adapter;

  int addProvider(_xfed__AddProviderRequest* in, _xfed__AddProviderResponse& out) override {
    return reply(add_provider(domain, caller, take<dorian::TrustedIdp>(in->idp),
                              take<Connection>(in->connection)),
                 out.idp);
  }

  int updateProvider(_xfed__UpdateProviderRequest* in, _xfed__UpdateProviderResponse&) override {
    update_provider(domain, caller, take<dorian::TrustedIdp>(in->idp),
                    take<Connection>(in->connection));
    return SOAP_OK;
  }

  int getProvider(_xfed__GetProviderRequest* in, _xfed__GetProviderResponse& out) override {
    return reply(provider_status(domain, caller, text(in->name)), out.status);
  }

  int addFederation(_xfed__AddFederationRequest* in, _xfed__AddFederationResponse& out) override {
    return reply(add_federation(domain, caller, take<Federation>(in->federation)), out.status);
  }

  int updateFederation(_xfed__UpdateFederationRequest* in,
                       _xfed__UpdateFederationResponse& out) override {
    return reply(update_federation(domain, caller, take<Federation>(in->federation)), out.status);
  }

  int removeFederation(_xfed__RemoveFederationRequest* in,
                       _xfed__RemoveFederationResponse&) override {
    remove_federation(domain, caller, text(in->name));
    return SOAP_OK;
  }

  int getFederations(_xfed__GetFederationsRequest*, _xfed__GetFederationsResponse& out) override {
    return reply(list_federations(domain, caller), out.status);
  }

  int refreshFederation(_xfed__RefreshFederationRequest* in,
                        _xfed__RefreshFederationResponse& out) override {
    return reply(refresh_federation(domain, caller, text(in->name)), out.status);
  }

  int putEntities(_xfed__PutEntitiesRequest* in, _xfed__PutEntitiesResponse&) override {
    put_entities(domain, caller, text(in->name), take<std::vector<saml::Entity>>(in->entity));
    return SOAP_OK;
  }

  int finishLoading(_xfed__FinishLoadingRequest* in, _xfed__FinishLoadingResponse& out) override {
    return reply(finish_loading(domain, caller, text(in->name), in->entityId,
                                take<std::optional<Time>>(in->validUntil)),
                 out.status);
  }

  int findEntities(_xfed__FindEntitiesRequest* in, _xfed__FindEntitiesResponse& out) override {
    return reply(find_entities(domain, caller, text(in->name), text(in->words)), out.entity);
  }

  int setGroupRule(_xfed__SetGroupRuleRequest* in, _xfed__SetGroupRuleResponse&) override {
    set_group_rule(domain, caller, take<GroupRule>(in->rule));
    return SOAP_OK;
  }

  int removeGroupRule(_xfed__RemoveGroupRuleRequest* in, _xfed__RemoveGroupRuleResponse&) override {
    remove_group_rule(domain, caller, take<GroupRule>(in->rule));
    return SOAP_OK;
  }

  int getGroupRules(_xfed__GetGroupRulesRequest* in, _xfed__GetGroupRulesResponse& out) override {
    return reply(group_rules(domain, caller, text(in->group)), out.rule);
  }
};

}  // namespace

container::Service service_of(const Core& core) {
  return {federation_port,
          operation_rules(access_rules),
          faults::permission_denied,
          {faults::internal},
          [dispatch = container::dispatch_with<FederationAdapter>(core)](
              const container::Invocation& call) {
            return faults::in_own_faults([&] { return dispatch(call); });
          }};
}

}  // namespace gaards::federation
