#pragma once

#include <optional>

#include "gsi/x509/credential.hpp"

namespace gaards::container {

/// No one certificate suits all clients: Globus 4 refuses SHA-256, and current ones SHA-1.
struct HostCredentials {
  x509::Credential current;
  std::optional<x509::Credential> legacy;  ///< Under the cagrid profile only.
};

}  // namespace gaards::container
