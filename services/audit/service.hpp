#pragma once

#include "services/container/service.hpp"
#include "services/store/store.hpp"

namespace gaards::audit {

/// The whole trail, for those who may read it.
struct Oversight {
  store::Store& store;
  std::function<bool(const GridIdentity&)> is_reader;
};

container::Service service_of(const Oversight& oversight);

}  // namespace gaards::audit
