#pragma once

#include "services/daemon/home.hpp"

namespace gaards::daemon {

/// Gives a local account this password, ends its lock and any suspension, and makes it an
/// administrator of every service. One that does not exist is made. It is audited.
GridIdentity recover_administrator(Home& home, const std::string& user_id, const Secret& password);

}  // namespace gaards::daemon
