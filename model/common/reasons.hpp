#pragma once

#include "gsi/base/error.hpp"

// The reasons that a client may act on. docs/clients.md lists them.
namespace gaards::reasons {

/// Also for an unknown user id, and for a directory's user who is locked.
inline constexpr Reason wrong_password{"wrong_password"};
inline constexpr Reason locked{"locked"};
inline constexpr Reason too_many_failures{"too_many_failures"};  ///< From her address.
inline constexpr Reason pending_application{"pending_application"};
inline constexpr Reason pending_account{"pending_account"};
inline constexpr Reason inactive_account{"inactive_account"};
inline constexpr Reason refused_credential{"refused_credential"};
inline constexpr Reason last_administrator{"last_administrator", "role"};
inline constexpr Reason unsigned_policy{"unsigned_policy"};
inline constexpr Reason needs_mfa{"needs_mfa"};
inline constexpr Reason plain_http{"plain_http"};

}  // namespace gaards::reasons
