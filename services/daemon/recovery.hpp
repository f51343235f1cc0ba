#pragma once

#include "services/daemon/home.hpp"

namespace gaards::daemon {

/// Gives a local account this password, ends its lock and any suspension, and makes it an
/// administrator of every service. One that does not exist is made. It is audited. It
/// also mends Dorian's own provider, and throws unless she can then log in. With `revokes_all`, her
/// former credentials end.
GridIdentity recover_administrator(Home& home, const std::string& user_id, const Secret& password,
                                   bool revokes_all);

}  // namespace gaards::daemon
