#pragma once

#include "model/common/faults.hpp"
#include "model/common/reasons.hpp"

namespace gaards::faults {

/// Runs a step that calls other services' code, and gives their faults the types of our WSDL.
template <class Step>
auto in_own_faults(const Step& step) {
  try {
    return step();
  } catch (const Fault& fault) {
    if (fault.type().space == internal.space) throw;
    // Each plugin has its own words for a wrong password, which would show whose user an id is.
    if (fault.is_because(reasons::wrong_password))
      throw Fault(permission_denied, fault.reason(), "The user id or password is wrong.");
    throw fault.as(of_kind(fault.kind()));
  }
}

}  // namespace gaards::faults
