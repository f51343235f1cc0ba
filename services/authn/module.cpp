#include "services/authn/module.hpp"

#include "services/authn/authenticator.hpp"
#include "services/authn/service.hpp"
#include "services/platform/home_files.hpp"

namespace gaards::authn {
namespace {

void read_ldap(const Section& section, const SharedSettings& all, LdapSettings& ldap) {
  section.with_text("url", [&](const std::string& url) {
    ldap_addresses(url);
    ldap.url = url;
  });
  ldap.ca_file = "/etc/ssl/certs/ca-certificates.crt";
  all.read_path(section, "ca_file", ldap.ca_file);
  section.text("base", ldap.base);
  section.with_text("filter", [&](const std::string& filter) {
    if (filter.find(user_placeholder) == std::string::npos)
      throw Error("must hold {}", user_placeholder);
    ldap.filter = filter;
  });
  section.text("bind_dn", ldap.bind_dn);
  section.with_text("bind_password_file", [&](const std::string& file) {
    ldap.bind_password = read_private_secret(resolve_path(all.home, file));
  });
  section.text("user_id_attribute", ldap.attributes.user_id);
  section.text("first_name_attribute", ldap.attributes.first_name);
  section.text("last_name_attribute", ldap.attributes.last_name);
  section.text("email_attribute", ldap.attributes.email);
  section.duration("timeout", ldap.timeout, Duration(1), std::chrono::minutes(5));
}

void read_settings(const Section& file, SharedSettings& all) {
  const auto section = file.section("authn");
  auto& own = all.of_modules.add<Settings>();
  read_identities(section, "administrators", own.administrators);
  section.choice("one_time_passwords", own.one_time_passwords);
  own.issuer = all.host;
  section.text("issuer", own.issuer);
  own.certificate = resolve_path(all.home, files::authn_signer);
  all.read_path(section, "certificate", own.certificate);
  own.key = own.certificate;
  all.read_path(section, "key", own.key);
  all.read_path(section, "passphrase_file", own.passphrase_file);
  own.lockout.read(section.section("lockout"));
  read_ldap(section.section("ldap"), all, own.ldap);
  if (all.hosts("authn") && (own.ldap.url.empty() || own.ldap.base.empty()))
    section.refuse("ldap", "needs a url and a base, since server.services has authn");
  if (own.ldap.bind_dn.empty() != own.ldap.bind_password.empty())
    section.section("ldap").refuse("bind_dn", "and bind_password_file go together");
}

x509::Credential signer_of(const Deployment& deployment) {
  const auto& settings = deployment.settings.of<Settings>();
  return x509::Credential::load(settings.certificate, settings.key,
                                passphrase_in(settings.passphrase_file));
}

void open(Host& host) {
  const auto& settings = host.settings.of<Settings>();
  auto& authenticator = host.parts.add<Authenticator>(
      host.store, host.clock, settings, host.profile, open_ldap(settings.ldap),
      Authenticator::Keys{signer_of(host), host.sealing_key});
  host.serve(standard_service(authenticator));
  host.serve(extension_service(authenticator));
}

std::string check_signer(Deployment& deployment) {
  return fmt::format("Its certificate lasts until {}.",
                     format_time(signer_of(deployment).not_after()));
}

}  // namespace

Module as_module() {
  return {.name = "authn",
          .ports = {authn_port, authn_extension_port},
          .read_settings = read_settings,
          .open = open,
          .tidy = [](Host& host) { host.parts.get<Authenticator>().tidy(); },
          .check_title = "authn key",
          .check = check_signer};
}

}  // namespace gaards::authn
