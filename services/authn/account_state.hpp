#pragma once

#include <string>
#include <vector>

#include "gsi/base/function_ref.hpp"
#include "gsi/base/time.hpp"

// How LDAP directories mark an account that may not log in. A bind would tell, but a one-time code
// or an open session involves none.
namespace gaards::authn {

/// The attributes to ask for.
std::vector<std::string> account_state_attributes();

/// The first of those that bars her now, or nothing. `value_of` gives an absent one as empty.
std::string barring_attribute(FunctionRef<std::string(const std::string&)> value_of, Time now);

}  // namespace gaards::authn
