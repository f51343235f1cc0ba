#pragma once

#include "services/daemon/authorities.hpp"
#include "services/daemon/installing.hpp"

namespace gaards::migration {
class Import;
}

namespace gaards::daemon {

/// Whether anyone may see a new group and list its members, as in caGrid.
enum class GroupsAre { open, closed };
constexpr auto enum_names(GroupsAre) { return names("public", "private"); }

struct InitOptions {
  Destination destination;
  std::string admin = "admin";
  Secret admin_password;
  std::string host = "localhost";
  int port = 8443;
  ProfileName profile = ProfileName::modern;
  GroupsAre groups = GroupsAre::open;

  /// With neither a subject nor a certificate, a CA is made under a name that no other has.
  AuthoritySource authority;

  /// What to carry over from caGrid, if anything.
  migration::Import* import = nullptr;
};

/// Makes an installation, and returns its first administrator. It never overwrites one, and on
/// failure leaves nothing behind.
GridIdentity initialise(InitOptions options);

}  // namespace gaards::daemon
