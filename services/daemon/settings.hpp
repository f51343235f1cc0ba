#pragma once

#include <string>
#include <vector>

#include "gsi/profile.hpp"
#include "services/platform/http/limits.hpp"
#include "services/platform/log.hpp"
#include "services/platform/settings.hpp"
#include "services/platform/soap/policy.hpp"

namespace gaards::daemon {

/// All of gaardsd.toml, with paths made whole. docs/settings.md explains each.
struct Settings : SharedSettings {
  std::string listen;
  int http_port = 0;
  int message_port = 0;
  int httpg_port = 0;
  int monitor_port = 0;
  std::string monitor_listen = "localhost";
  std::vector<std::string> balancers;
  ProfileName profile = ProfileName::modern;

  log::Level log_level = log::Level::info;
  log::Format log_format = log::Format::text;
  std::string certificate;  ///< Empty for the one that the server issues to itself.
  std::string key;
  std::string ssl3_certificate;
  std::string ssl3_key;

  container::Limits limits;
  container::MessageSettings messages;
  std::map<std::string, container::ServicePolicy> policies;  ///< By a port type's address.
  std::string trust_directory;
  bool requires_client_auth = false;

  /// Reads gaardsd.toml in a home folder. A mistake is named with the file and its line.
  static Settings read(const std::string& home);
};

inline constexpr const char* settings_file = "gaardsd.toml";

}  // namespace gaards::daemon
