#pragma once

#include "services/platform/module.hpp"

namespace gaards::daemon {

/// Each may use those before it.
const std::vector<Module>& modules();

inline bool is_hosted(const Module& each, const SharedSettings& settings) {
  return each.name.empty() || settings.hosts(each.name);
}

/// Of all modules.
std::vector<std::string> dangling_names(Deployment& deployment);
void appoint_everywhere(Deployment deployment, const GridIdentity& administrator);

}  // namespace gaards::daemon
