#pragma once

#include "services/platform/soap/service.hpp"
#include "services/platform/store/store.hpp"

namespace gaards::audit {

/// The whole trail, for those who may read it.
struct Oversight {
  store::Store& store;
  std::function<bool(const GridIdentity&)> is_reader;
};

container::Service service_of(const Oversight& oversight);

}  // namespace gaards::audit
