#include "services/sso/settings.hpp"

#include <unistd.h>

#include <algorithm>

#include "gsi/base/files.hpp"
#include "model/grouper/member_sheet.hpp"
#include "services/core/identity/exchange.hpp"
#include "services/core/identity/naming.hpp"
#include "services/platform/home_files.hpp"
#include "services/sso/plugins.hpp"

namespace gaards::sso {
namespace {

void read_mail(const Section& section, const std::string& home, MailServer& mail) {
  section.with_text("url", [&](const std::string& url) {
    if ((!url.starts_with("smtp://") && !url.starts_with("smtps://")) ||
        url.find('@') != std::string::npos)
      throw Error("must be like smtp://host:587 or smtps://host, without a user or password");
    mail.url = url;
  });
  section.with_text("from",
                    [&](const std::string& from) { identity::check_email(mail.from = from); });
  section.with_text("ca_file",
                    [&](const std::string& file) { mail.ca_file = resolve_path(home, file); });
  section.text("user", mail.user);
  section.with_text("password_file", [&](const std::string& file) {
    mail.password = read_private_secret(resolve_path(home, file));
  });
  if (mail.url.empty() != mail.from.empty()) section.refuse("url", "and from go together");
}

void read_metadata(const Section& section, const std::string& host, MetadataSettings& own) {
  own.name = host;
  own.technical_contact = "webmaster@" + host;
  const auto read = [&](const char* key, std::string& target, const Section::Use& check) {
    section.with_text(key, [&](const std::string& text) { check(target = text); });
  };
  const auto check_text = [](const std::string& text) { identity::check_text("text", text); };
  read("name", own.name, check_text);
  read("description", own.description, check_text);
  read("organisation", own.organisation, check_text);
  read("information_url", own.information_url, check_https);
  read("privacy_url", own.privacy_url, check_https);
  read("logo_url", own.logo_url, check_https);
  read("technical_contact", own.technical_contact, identity::check_email);
  read("support_contact", own.support_contact, identity::check_email);
  read("security_contact", own.security_contact, identity::check_email);
}

void read_grid_map(const Section& section, const std::string& home, GridMapSettings& map) {
  map.file = resolve_path(home, "grid-mapfile");
  section.with_text("file", [&](const std::string& file) { map.file = resolve_path(home, file); });
  section.with_texts("accounts", [&](const std::string& pair) {
    const auto at = pair.rfind('=');
    if (at == std::string::npos || pair.find(':') > at)
      throw Error("{} must be a group's full name, = and a local account", quote(pair));
    grouper::grid_map_line(
        {}, map.accounts.emplace_back(pair.substr(0, at), pair.substr(at + 1)).second);
  });
}

ProgramSettings read_program(const Section& section, const std::string& home) {
  ProgramSettings program;
  section.texts("command", program.command);
  if (program.command.empty()) section.refuse("command", "must list the program and its arguments");
  auto& path = program.command.front();
  path = absolute_path(resolve_path(home, path));
  if (::access(path.c_str(), X_OK) != 0)
    section.refuse("command", "there is no program to run at " + path);
  section.choices("hooks", program.hooks);
  section.duration("timeout", program.timeout, Duration(1), std::chrono::minutes(1));
  section.with_texts("fields", [&](const std::string& pair) {
    const auto at = pair.find('=');
    if (at == std::string::npos)
      throw Error("{} must be a detail's name, = and its label", quote(pair));
    check_detail(program.fields.emplace_back(Detail{pair.substr(0, at), pair.substr(at + 1)}));
    if (!is_own_detail(program.fields.back().name))
      throw Error("{} is a detail that every account has", quote(pair));
  });
  program.gets_passwords = section.flag("passwords").value_or(false);
  return program;
}

void read_plugins(const Section& section, const SharedSettings& all, Settings& sso) {
  const auto& home = all.home;
  if (section.has("plugins")) sso.plugins.clear();
  if (!all.hosts("grouper")) std::erase(sso.plugins, "grouper");
  section.texts("plugins", sso.plugins);
  const auto checks_passwords = [](const std::string& name) {
    return name == "local" || name == "ldap";
  };
  if (sso.plugins.empty() || !checks_passwords(sso.plugins.front()) ||
      !std::ranges::is_partitioned(sso.plugins, checks_passwords)) {
    section.refuse("plugins", "must start with local, ldap or both");
  }
  const auto programs = section.section("programs");
  for (const auto& name : sso.plugins) {
    if (std::ranges::count(sso.plugins, name) > 1)
      section.refuse("plugins", "has " + quote(name) + " twice");
    if (name == "local" || name == "credentials") continue;
    if (name == "ldap" || name == "grouper" || name == "gridmap") {
      const auto* needed = name == "ldap" ? "authn" : "grouper";
      if (!all.hosts(needed))
        section.refuse("plugins",
                       fmt::format("has {}, and server.services lacks {}", name, needed));
    } else if (programs.has(name)) {
      sso.programs[name] = read_program(programs.section(name), home);
    } else {
      section.refuse(
          "plugins",
          quote(name) +
              " is not local, ldap, grouper, credentials, gridmap or one of sso.programs");
    }
  }
}

}  // namespace

void read_settings(const Section& file, SharedSettings& all) {
  const auto section = file.section("sso");
  const auto& home = all.home;
  auto& sso = all.of_modules.add<Settings>();
  constexpr Duration second{1};
  read_plugins(section, all, sso);
  section.duration("idle_time", sso.idle_time, second, std::chrono::days(30));
  section.duration("lifetime", sso.lifetime, second, std::chrono::days(30));
  section.duration("retry", sso.retry, second, std::chrono::hours(1));
  section.duration("directory_check", sso.directory_check, second, std::chrono::days(1));
  sso.allow_get = section.flag("allow_get").value_or(false);
  section.with_text("stem", [&](const std::string& stem) {
    if (is_blank(stem) || stem.find(':') != std::string::npos)
      throw Error("must be a stem just below the root");
    sso.stem = stem;
  });
  read_identities(section, "proxy_holders", sso.proxy_holders);
  section.duration("proxy_lifetime", sso.proxy_lifetime, second, std::chrono::days(1));
  section.number("proxy_path_length", sso.proxy_path_length, 0, identity::longest_proxy_path);
  section.duration("reset_lifetime", sso.reset_lifetime, second, std::chrono::days(1));
  section.duration("link_lifetime", sso.link_lifetime, second, std::chrono::days(90));
  read_mail(section.section("mail"), home, sso.mail);
  read_metadata(section.section("metadata"), all.host, sso.metadata);
  read_grid_map(section.section("gridmap"), home, sso.grid_map);
}

}  // namespace gaards::sso
