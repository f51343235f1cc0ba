#include <soapAuditPortTypeSOAPBindingService.h>

#include "clients/audit/wire.hpp"
#include "clients/faults.hpp"
#include "services/audit/chain.hpp"
#include "services/audit/service.hpp"
#include "services/audit/trail.hpp"
#include "services/container/adapter.hpp"

namespace gaards::audit {
namespace {

class AuditAdapter final
    : public container::Adapter<AuditPortTypeSOAPBindingService, const Oversight> {
 public:
  AuditAdapter(const Oversight& oversight, const container::Invocation& invocation)
      : Adapter(oversight, invocation) {
    if (!oversight.is_reader(caller.identity))
      throw Fault(faults::permission_denied, "You are not among the readers of the audit trail.");
  }

  int searchTrail(_xaudit__SearchTrailRequest* in, _xaudit__SearchTrailResponse& out) override {
    const auto search = wire::take<Search>(in);
    if (search.limit.value_or(1) < 1)
      throw Fault(faults::invalid_request, "The limit must be 1 or more.");
    return reply(search_all(domain.store, search), out.entry);
  }

  int verifyTrail(_xaudit__VerifyTrailRequest* in, _xaudit__VerifyTrailResponse& out) override {
    return reply(verify_chain(domain.store, wire::take<std::optional<Checkpoint>>(in->earlier)),
                 out.verdict);
  }
};

}  // namespace

container::Service service_of(const Oversight& oversight) {
  return {audit_port,
          {{"searchTrail", false, Cost::costly}, {"verifyTrail", false, Cost::costly}},
          faults::permission_denied,
          {faults::internal},
          container::dispatch_with<AuditAdapter>(oversight)};
}

}  // namespace gaards::audit
