#pragma once

#include "gsi/base/error.hpp"

// Why a login or a change to an account is refused.
namespace gaards::identity::reasons {

/// Also for an unknown user id, and for a directory's user who is locked.
inline constexpr Reason wrong_password{"wrong_password"};
inline constexpr Reason locked{"locked"};
inline constexpr Reason too_many_failures{"too_many_failures"};  ///< From her address.
inline constexpr Reason inactive_account{"inactive_account"};
inline constexpr Reason last_administrator{"last_administrator", "role"};

}  // namespace gaards::identity::reasons
