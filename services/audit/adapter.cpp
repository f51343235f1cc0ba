#include <soapAuditPortTypeSOAPBindingService.h>

#include "model/audit/access.hpp"
#include "model/audit/wire.hpp"
#include "model/common/faults.hpp"
#include "services/audit/service.hpp"
#include "services/platform/audit/chain.hpp"
#include "services/platform/audit/trail.hpp"
#include "services/platform/soap/adapter.hpp"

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
    return reply(domain.search(search), out.entry);
  }

  int verifyTrail(_xaudit__VerifyTrailRequest* in, _xaudit__VerifyTrailResponse& out) override {
    return reply(verify_chain(domain.store, wire::take<std::optional<Checkpoint>>(in->earlier)),
                 out.verdict);
  }
};

}  // namespace

container::Service service_of(const Oversight& oversight) {
  return {audit_port,
          operation_rules(access_rules),
          faults::permission_denied,
          {faults::internal},
          container::dispatch_with<AuditAdapter>(oversight)};
}

}  // namespace gaards::audit
