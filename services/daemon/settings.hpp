#pragma once

#include <string>
#include <vector>

#include "gsi/profile.hpp"
#include "services/access/settings.hpp"
#include "services/authn/settings.hpp"
#include "services/cds/settings.hpp"
#include "services/core/identity/settings.hpp"
#include "services/grouper/settings.hpp"
#include "services/gts/settings.hpp"
#include "services/platform/caller.hpp"
#include "services/platform/http/limits.hpp"
#include "services/platform/log.hpp"
#include "services/platform/soap/policy.hpp"
#include "services/sso/settings.hpp"
#include "services/vo/settings.hpp"

namespace gaards::daemon {

enum class ServiceName { dorian, gts, grouper, authn, sso, access, cds, vo, console };
constexpr auto enum_names(ServiceName) {
  return names("dorian", "gts", "grouper", "authn", "sso", "access", "cds", "vo", "console");
}

/// Whose callers the container accepts, besides those of its own CAs.
struct TrustSettings {
  std::string directory;
  std::string gts;  ///< Empty, "local", or an address.
  std::string gts_level;
  std::string gts_identity;
  Duration gts_refresh = std::chrono::minutes(1);
  Duration gts_lease = std::chrono::hours(12);
  bool requires_client_auth = false;
};

inline constexpr std::string_view local_gts = "local";

/// All of gaardsd.toml, with paths made whole. docs/settings.md explains each.
struct Settings {
  std::string host = "localhost";
  int port = 8443;
  std::string listen;
  int http_port = 0;
  int message_port = 0;
  int httpg_port = 0;
  int monitor_port = 0;
  std::string monitor_listen = "localhost";
  std::vector<std::string> balancers;
  ProfileName profile = ProfileName::modern;
  std::vector<ServiceName> services{ServiceName::dorian, ServiceName::gts, ServiceName::grouper};
  log::Level log_level = log::Level::info;
  log::Format log_format = log::Format::text;
  std::string certificate;  ///< Empty for the one that the server issues to itself.
  std::string key;
  std::string ssl3_certificate;
  std::string ssl3_key;

  container::Limits limits;
  container::MessageSettings messages;
  container::Policy usual_policy;
  std::map<ServiceName, container::ServicePolicy> policies;
  TrustSettings trust;
  identity::Settings dorian;
  gts::Settings gts;
  grouper::Settings grouper;
  sso::Settings sso;
  access::Settings access;
  cds::Settings cds;
  vo::Settings vo;
  std::optional<std::vector<std::string>> audit_readers;
  authn::Settings authn;
  std::string authn_certificate;
  std::string authn_key;
  std::string authn_passphrase_file;

  bool hosts(ServiceName service) const;
  std::string origin() const;

  /// Reads gaardsd.toml in a home folder. A mistake is named with the file and its line.
  static Settings read(const std::string& home);
};

inline constexpr const char* settings_file = "gaardsd.toml";

}  // namespace gaards::daemon
