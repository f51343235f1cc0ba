#pragma once

#include <string>

#include "gsi/base/named.hpp"

namespace gaards {

/// Who makes a call, as the container established it.
struct Caller {
  GridIdentity identity;  ///< Empty for a caller without a certificate.
  std::string address;    ///< The network address, for limits on guessing.

  bool is_anonymous() const { return identity.empty(); }
  std::string label() const { return is_anonymous() ? "<anonymous>" : identity.str(); }
};

/// Stands for the server itself in audit records.
inline constexpr std::string_view system_reporter = "System";

}  // namespace gaards
