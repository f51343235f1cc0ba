#pragma once

#include "model/authn/types.hpp"
#include "model/common/faults.hpp"
#include "model/dorian/faults.hpp"
#include "model/grouper/faults.hpp"
#include "services/core/identity/login_guard.hpp"

namespace gaards::sso {

/// Runs a step that calls other services' code, and gives their faults the types of our WSDL.
template <class Step>
auto in_own_faults(const Step& step) {
  try {
    return step();
  } catch (const Fault& fault) {
    if (fault.type().space == faults::internal.space) throw;
    const std::string_view text = fault.what();
    // Each plugin has its own words for a wrong password, which would show whose user an id is.
    const bool is_wrong =
        text == identity::wrong_local_login || text == identity::wrong_directory_login;
    const bool is_denial =
        fault.is(authn::invalid_credential) || fault.is(dorian::permission_denied) ||
        fault.is(dorian::invalid_assertion) || fault.is(grouper::insufficient_privilege);
    throw Fault(is_denial                           ? faults::permission_denied
                : fault.is(authn::provider_failure) ? faults::internal
                                                    : faults::invalid_request,
                "{}", is_wrong ? "The user id or password is wrong." : text);
  }
}

inline bool says_too_many(const Fault& fault) {
  return fault.what() == identity::too_many_failures;
}

}  // namespace gaards::sso
