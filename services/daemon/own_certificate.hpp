#pragma once

#include "services/daemon/home.hpp"

// The certificate that the server issues to itself.
namespace gaards::daemon {

/// Gives the server a new key and certificate, and revokes the former one.
void renew_host(Home& home);

/// Takes over what another node has renewed, or renews it if it is no longer fit. True if the
/// files have changed.
bool keep_host_current(Home& home);

}  // namespace gaards::daemon
