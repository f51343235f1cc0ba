#pragma once

#include <algorithm>

#include "services/platform/parts.hpp"
#include "services/platform/section.hpp"

namespace gaards {

/// What every module may know of gaardsd.toml, and the modules' own settings.
struct SharedSettings {
  std::string home;
  std::string host = "localhost";
  int port = 8443;
  std::vector<std::string> services{"dorian", "gts", "grouper"};
  Parts of_modules;

  bool hosts(std::string_view service) const { return std::ranges::count(services, service) > 0; }
  std::string origin() const;

  template <class Settings>
  const Settings& of() const {
    return of_modules.get<Settings>();
  }

  /// Reads a path, seen from the home folder, at which there must be something.
  void read_path(const Section& section, const std::string& key, std::string& target) const;
};

/// Throws an Error for any other address.
void check_https(const std::string& url);

/// Reads a list of grid identities, in any spelling.
void read_identities(const Section& section, const std::string& key,
                     std::vector<std::string>& target);

}  // namespace gaards
