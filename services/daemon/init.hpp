#pragma once

#include "services/daemon/authorities.hpp"

namespace gaards::daemon {

struct InitOptions {
  std::string home;
  std::string admin = "admin";
  Secret admin_password;
  std::string host = "localhost";
  int port = 8443;
  ProfileName profile = ProfileName::modern;

  /// With neither a subject nor a certificate, a CA is made under a name that no other has.
  AuthoritySource authority;
};

/// Makes an installation, and returns its first administrator. It never overwrites one, and on
/// failure leaves nothing behind.
GridIdentity initialise(InitOptions options);

}  // namespace gaards::daemon
