#include "clients/audit/client.hpp"

#include <soapAuditPortTypeSOAPBindingProxy.h>

#include "clients/port.hpp"
#include "model/audit/wire.hpp"

namespace gaards::audit {

using Proxy = AuditPortTypeSOAPBindingProxy;

Client::Client(const std::string& url, ClientSecurity security)
    : port_(open_port(url, std::move(security), audit_port)) {}

std::vector<NumberedRecord> Client::search(const Search& search) {
  Call call(*port_, &Proxy::searchTrail);
  call.put(search, call.in);
  return wire::take<std::vector<NumberedRecord>>(call.send().entry);
}

Verdict Client::verify(const std::optional<Checkpoint>& earlier) {
  Call call(*port_, &Proxy::verifyTrail);
  call.put(earlier, call.in.earlier);
  return wire::take<Verdict>(call.send().verdict);
}

}  // namespace gaards::audit
