#pragma once

#include "gsi/base/error.hpp"

// The faults of the services that caGrid does not have.
namespace gaards::faults {

constexpr FaultType named(std::string_view name) { return {"urn:gaards:faults", name, "gaards"}; }

inline constexpr auto internal = named("InternalFault");
inline constexpr auto permission_denied = named("PermissionDeniedFault");
inline constexpr auto invalid_request = named("InvalidRequestFault");
inline constexpr auto invalid_session = named("InvalidSessionFault");

}  // namespace gaards::faults
