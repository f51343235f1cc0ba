#pragma once

#include "clients/port.hpp"
#include "model/common/records_wire.hpp"

namespace gaards {

template <class Proxy>
std::vector<AuditRecord> call_search_audit(const Port& port, const AuditFilter& filter) {
  Call call(port, &Proxy::searchAudit);
  call.put(filter, call.in.filter);
  return wire::take<std::vector<AuditRecord>>(call.send().record);
}

}  // namespace gaards
