#pragma once

#include "gsi/base/error.hpp"

// An "illegal" fault means that the input breaks a rule, an "invalid" one that there is no such
// record.
namespace gaards::gts {

constexpr FaultType fault(std::string_view name, FaultKind kind = FaultKind::invalid) {
  return {"http://cagrid.nci.nih.gov/GTS/types", name, "gov.nih.nci.cagrid.gts.stubs.types", kind};
}

inline constexpr auto validation_failed = fault("CertificateValidationFault");
inline constexpr auto internal_failure = fault("GTSInternalFault", FaultKind::internal);
inline constexpr auto illegal_authority = fault("IllegalAuthorityFault");
inline constexpr auto illegal_permission = fault("IllegalPermissionFault");
inline constexpr auto illegal_trust_level = fault("IllegalTrustLevelFault");
inline constexpr auto illegal_trusted_authority = fault("IllegalTrustedAuthorityFault");
inline constexpr auto invalid_authority = fault("InvalidAuthorityFault", FaultKind::not_found);
inline constexpr auto invalid_permission = fault("InvalidPermissionFault", FaultKind::not_found);
inline constexpr auto invalid_trust_level = fault("InvalidTrustLevelFault", FaultKind::not_found);
inline constexpr auto invalid_trusted_authority =
    fault("InvalidTrustedAuthorityFault", FaultKind::not_found);
inline constexpr auto permission_denied = fault("PermissionDeniedFault", FaultKind::denied);

}  // namespace gaards::gts
