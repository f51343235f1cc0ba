#pragma once

#include "gsi/base/error.hpp"

namespace gaards::grouper {

constexpr FaultType fault(std::string_view name, FaultKind kind = FaultKind::invalid) {
  return {"http://cagrid.nci.nih.gov/GridGrouper/types", name,
          "gov.nih.nci.cagrid.gridgrouper.stubs.types", kind};
}

inline constexpr auto runtime_fault = fault("GridGrouperRuntimeFault");
inline constexpr auto insufficient_privilege =
    fault("InsufficientPrivilegeFault", FaultKind::denied);
inline constexpr auto grant_refused = fault("GrantPrivilegeFault");
inline constexpr auto revoke_refused = fault("RevokePrivilegeFault");
inline constexpr auto group_not_found = fault("GroupNotFoundFault", FaultKind::not_found);
inline constexpr auto group_delete_refused = fault("GroupDeleteFault");
inline constexpr auto group_modify_refused = fault("GroupModifyFault");
inline constexpr auto member_add_refused = fault("MemberAddFault");
inline constexpr auto member_delete_refused = fault("MemberDeleteFault");
inline constexpr auto stem_not_found = fault("StemNotFoundFault", FaultKind::not_found);
inline constexpr auto stem_add_refused = fault("StemAddFault");
inline constexpr auto stem_delete_refused = fault("StemDeleteFault");
inline constexpr auto stem_modify_refused = fault("StemModifyFault");

}  // namespace gaards::grouper
