#pragma once

#include "gsi/base/enum_names.hpp"

namespace gaards {

/// GSI's three ways to protect a call: TLS, signed messages, and messages under a shared context.
enum class Mechanism { transport, message, conversation };
constexpr auto enum_names(Mechanism) { return names("transport", "message", "conversation"); }

/// Signed, or encrypted as well.
enum class Protection { integrity, privacy };
constexpr auto enum_names(Protection) { return names("integrity", "privacy"); }

}  // namespace gaards
