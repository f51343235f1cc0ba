#pragma once

#include "model/audit/types.hpp"
#include "services/platform/soap/service.hpp"
#include "services/platform/store/store.hpp"

namespace gaards::identity {
class Core;
}

namespace gaards::audit {

/// The whole trail, for those who may read it.
struct Oversight {
  store::Store& store;
  std::function<bool(const GridIdentity&)> is_reader;
  const identity::Core* people = nullptr;  ///< Without Dorian, a person goes by her identity alone.

  /// It does not check the caller.
  std::vector<NumberedRecord> search(const Search& wanted) const;
};

container::Service service_of(const Oversight& oversight);

}  // namespace gaards::audit
