#pragma once

#include <algorithm>
#include <string_view>

#include "gsi/base/text.hpp"

namespace gaards {

/// Whether an operation's request or reply holds a password, a token or an assertion. Neither side
/// lets those travel without encryption, whatever its settings say. The case of the name does not
/// count.
inline bool carries_secret(std::string_view operation) {
  static constexpr std::string_view operations[] = {"authenticate",
                                                    "authenticateUser",
                                                    "authenticateWithKey",
                                                    "changeIdPUserPassword",
                                                    "changeLocalUserPassword",
                                                    "createProxy",
                                                    "enrolOneTimePassword",
                                                    "findLocalUsers",
                                                    "registerLocalUser",
                                                    "registerWithIdP",
                                                    "requestBoundCertificate",
                                                    "requestUserCertificate",
                                                    "updateLocalUser",
                                                    "login",
                                                    "resumeSession",
                                                    "resumeSessionWithProxy",
                                                    "logout",
                                                    "logMessage",
                                                    "resetPassword",
                                                    "userAdd",
                                                    "userMod",
                                                    "accessAllowed",
                                                    "multipleAccessAllowed",
                                                    "getAttributes",
                                                    "requestCredential"};
  return std::ranges::count(operations, lower_ascii(operation), lower_ascii) > 0;
}

}  // namespace gaards
