#include <soapAccessDecisionPortTypeSOAPBindingService.h>

#include "model/access/access.hpp"
#include "model/access/wire.hpp"
#include "services/access/administration.hpp"
#include "services/access/service.hpp"
#include "services/platform/soap/adapter.hpp"

namespace gaards::access {
namespace {

using container::text;
using wire::take;

class AccessAdapter final
    : public container::Adapter<AccessDecisionPortTypeSOAPBindingService, const Decider> {
 public:
  using Adapter::Adapter;

  int accessAllowed(_xaccess__AccessAllowedRequest* in,
                    _xaccess__AccessAllowedResponse& out) override {
    return reply(domain
                     .decide(caller, {{text(in->resource), text(in->operation)}},
                             take<Asker>(in->caller), in->explain.value_or(false))
                     .front(),
                 out.decision);
  }

  int multipleAccessAllowed(_xaccess__MultipleAccessAllowedRequest* in,
                            _xaccess__MultipleAccessAllowedResponse& out) override {
    return reply(domain.decide(caller, take<std::vector<Question>>(in->question),
                               take<Asker>(in->caller), in->explain.value_or(false)),
                 out.decision);
  }

  int defineResourceType(_xaccess__DefineResourceTypeRequest* in,
                         _xaccess__DefineResourceTypeResponse&) override {
    define_type(domain, caller, take<ResourceType>(in->type));
    return SOAP_OK;
  }

  int removeResourceType(_xaccess__RemoveResourceTypeRequest* in,
                         _xaccess__RemoveResourceTypeResponse&) override {
    remove_type(domain, caller, text(in->name));
    return SOAP_OK;
  }

  int getResourceTypes(_xaccess__GetResourceTypesRequest*,
                       _xaccess__GetResourceTypesResponse& out) override {
    return reply(list_types(domain, caller), out.type);
  }

  int setPolicy(_xaccess__SetPolicyRequest* in, _xaccess__SetPolicyResponse&) override {
    set_policy(domain, caller, take<Policy>(in->policy));
    return SOAP_OK;
  }

  int removePolicy(_xaccess__RemovePolicyRequest* in, _xaccess__RemovePolicyResponse&) override {
    remove_policy(domain, caller, text(in->resource));
    return SOAP_OK;
  }

  int setRight(_xaccess__SetRightRequest* in, _xaccess__SetRightResponse&) override {
    set_right(domain, caller, take<Right>(in->right));
    return SOAP_OK;
  }

  int removeRight(_xaccess__RemoveRightRequest* in, _xaccess__RemoveRightResponse&) override {
    remove_right(domain, caller, take<Right>(in->right));
    return SOAP_OK;
  }

  int setOwner(_xaccess__SetOwnerRequest* in, _xaccess__SetOwnerResponse&) override {
    set_owner(domain, caller, take<Ownership>(in->ownership));
    return SOAP_OK;
  }

  int findRules(_xaccess__FindRulesRequest* in, _xaccess__FindRulesResponse& out) override {
    return reply(find_rules(domain, caller, text(in->resource)), out);
  }
};

}  // namespace

container::Service service_of(const Decider& decider) {
  auto rules = operation_rules(access_rules);
  if (decider.parts.is_slow)
    make_costly(rules,
                {"accessAllowed", "multipleAccessAllowed", "setPolicy", "setRight", "removeRight"});
  return {access_port,
          std::move(rules),
          faults::permission_denied,
          {faults::internal},
          container::dispatch_with<AccessAdapter>(decider)};
}

}  // namespace gaards::access
