#pragma once

#include <map>
#include <string>
#include <vector>

#include "model/common/mail_server.hpp"
#include "model/sso/types.hpp"
#include "services/platform/settings.hpp"
#include "services/sso/hook.hpp"

namespace gaards::sso {

struct ProgramSettings {
  std::vector<std::string> command;
  std::vector<Hook> hooks;  ///< Empty for all.
  Duration timeout = std::chrono::seconds(10);
  bool gets_passwords = false;
  Details fields;
};

struct GridMapSettings {
  std::string file;
  std::vector<std::pair<std::string, std::string>> accounts;  ///< A group, and its local account.
};

/// What this server's SAML metadata says of it.
struct MetadataSettings {
  std::string name;
  std::string description = "Credentials and groups for a research grid";
  std::string organisation;
  std::string information_url;
  std::string privacy_url;
  std::string logo_url;
  std::string technical_contact;
  std::string support_contact;
  std::string security_contact;
};

/// docs/settings.md explains each.
struct Settings {
  std::vector<std::string> plugins{"local", "grouper", "credentials"};
  Duration idle_time = std::chrono::minutes(30);
  Duration lifetime = std::chrono::hours(12);
  Duration retry = std::chrono::minutes(1);
  Duration directory_check = std::chrono::minutes(5);
  bool allow_get = false;
  std::string stem = "gridauth";

  std::vector<std::string> proxy_holders;
  Duration proxy_lifetime = std::chrono::hours(1);
  int proxy_path_length = 0;

  Duration reset_lifetime = std::chrono::minutes(30);
  Duration link_lifetime = std::chrono::days(7);
  MailServer mail;
  MetadataSettings metadata;

  GridMapSettings grid_map;
  std::map<std::string, ProgramSettings> programs;
};

void read_settings(const Section& file, SharedSettings& all);

}  // namespace gaards::sso
