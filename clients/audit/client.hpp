#pragma once

#include <memory>
#include <vector>

#include "clients/security.hpp"
#include "model/audit/types.hpp"
#include "model/common/records.hpp"

namespace gaards {
class Port;
}

namespace gaards::audit {

/// The audit trail of all of a server's services. For one thread at a time.
class Client {
 public:
  Client(const std::string& url, ClientSecurity security);

  /// The newest matches, oldest first.
  std::vector<NumberedRecord> search(const Search& search);

  Verdict verify(const std::optional<Checkpoint>& earlier);

 private:
  std::shared_ptr<Port> port_;
};

}  // namespace gaards::audit
