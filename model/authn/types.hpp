#pragma once

#include <string>

#include "gsi/base/error.hpp"
#include "gsi/base/secret.hpp"
#include "gsi/base/time.hpp"

namespace gaards::authn {

/// What a user logs in with.
struct Login {
  enum class Kind { unsupported, password, one_time_password };

  std::string user_id;
  Secret secret;
  Kind kind = Kind::password;
};

struct LockedUser {
  std::string user_id;
  Time until;
};

constexpr FaultType fault(std::string_view name, FaultKind kind = FaultKind::invalid) {
  return {"http://gaards.cagrid.org/authentication-faults", name,
          "org.cagrid.gaards.authentication.faults", kind};
}
inline constexpr auto provider_failure = fault("AuthenticationProviderFault", FaultKind::internal);
inline constexpr auto credential_not_supported = fault("CredentialNotSupportedFault");
inline constexpr auto insufficient_attribute = fault("InsufficientAttributeFault");
inline constexpr auto invalid_credential = fault("InvalidCredentialFault", FaultKind::denied);

/// The older authenticate operation has faults of the same names in a namespace of its own.
constexpr FaultType legacy_fault(std::string_view name) {
  return {"http://cagrid.nci.nih.gov/AuthenticationService/types", name,
          "gov.nih.nci.cagrid.authentication.stubs.types"};
}

}  // namespace gaards::authn
