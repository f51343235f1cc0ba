#pragma once

#include "services/sso/settings.hpp"
#include "services/sso/stack.hpp"

namespace gaards::authn {
class Authenticator;
}
namespace gaards::identity {
class Registry;
struct LocalAccount;
}  // namespace gaards::identity
namespace gaards::grouper {
class Registry;
}

// The plugins that are shipped, one to a file.
namespace gaards::sso {

/// The services in this process whose records they share.
struct Neighbours {
  identity::Registry& dorian;
  grouper::Registry* grouper = nullptr;
  authn::Authenticator* authenticator = nullptr;
};

std::unique_ptr<Plugin> local_plugin(identity::Registry& dorian, const Settings& settings);
std::unique_ptr<Plugin> ldap_plugin(const Neighbours& neighbours, const Settings& settings);
std::unique_ptr<Plugin> grouper_plugin(grouper::Registry& registry, const Settings& settings);
std::unique_ptr<Plugin> credentials_plugin(identity::Registry& dorian, const Settings& settings);
std::unique_ptr<Plugin> grid_map_plugin(const Neighbours& neighbours, const Settings& settings);
std::unique_ptr<Plugin> program_plugin(const std::string& name, const ProgramSettings& settings);

/// Whether a detail of this name is a site's own, which Dorian only keeps.
bool is_own_detail(std::string_view name);

Details details_of(const identity::LocalAccount& account);
/// Those that are not empty.
Details given_details(const identity::LocalAccount& account);

}  // namespace gaards::sso
