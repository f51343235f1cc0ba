#pragma once

#include "gsi/base/error.hpp"

// The faults of the services that caGrid does not have.
namespace gaards::faults {

constexpr FaultType named(std::string_view name, FaultKind kind = FaultKind::invalid) {
  return {"urn:gaards:faults", name, "gaards", kind};
}

inline constexpr auto internal = named("InternalFault", FaultKind::internal);
inline constexpr auto permission_denied = named("PermissionDeniedFault", FaultKind::denied);
inline constexpr auto invalid_request = named("InvalidRequestFault");
inline constexpr auto invalid_session = named("InvalidSessionFault");

constexpr FaultType of_kind(FaultKind kind) {
  return kind == FaultKind::denied     ? permission_denied
         : kind == FaultKind::internal ? internal
                                       : invalid_request;
}

}  // namespace gaards::faults
