#pragma once

#include "gsi/base/error.hpp"

namespace gaards::dorian {

constexpr FaultType fault(std::string_view name, FaultKind kind = FaultKind::invalid) {
  return {"http://cagrid.nci.nih.gov/Dorian/types", name, "org.cagrid.gaards.dorian.stubs.types",
          kind};
}

inline constexpr auto internal_failure = fault("DorianInternalFault", FaultKind::internal);
inline constexpr auto invalid_assertion = fault("InvalidAssertionFault", FaultKind::denied);
inline constexpr auto invalid_host_certificate = fault("InvalidHostCertificateFault");
inline constexpr auto invalid_host_request = fault("InvalidHostCertificateRequestFault");
inline constexpr auto invalid_proxy = fault("InvalidProxyFault");
inline constexpr auto invalid_trusted_idp = fault("InvalidTrustedIdPFault");
inline constexpr auto invalid_user = fault("InvalidUserFault");
inline constexpr auto invalid_user_certificate = fault("InvalidUserCertificateFault");
inline constexpr auto invalid_user_property = fault("InvalidUserPropertyFault");
inline constexpr auto no_such_user = fault("NoSuchUserFault", FaultKind::not_found);
inline constexpr auto permission_denied = fault("PermissionDeniedFault", FaultKind::denied);
inline constexpr auto user_policy_broken = fault("UserPolicyFault");

}  // namespace gaards::dorian
