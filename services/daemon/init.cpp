#include "services/daemon/init.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/files.hpp"
#include "gsi/x509/issue.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/password_rules.hpp"
#include "services/core/identity/registry.hpp"
#include "services/daemon/modules.hpp"
#include "services/migration/import.hpp"

namespace gaards::daemon {
namespace {

std::string settings_text(const InitOptions& options, const std::string& administrator) {
  const auto listed = administrator.empty() ? "" : '"' + backslashed(administrator) + '"';
  const bool has_ids = options.import != nullptr && options.import->has_ids_in_identities();
  return fmt::format(
      R"(# The settings of this installation. docs/settings.md lists them all, with their defaults.
# They are read when the server starts, and again on SIGHUP.

[server]
host = "{}"
port = {}
profile = "{}"
services = ["dorian", "gts", "grouper", "cds", "sso", "access", "vo", "console"]

# To vouch for an institution's users, add "authn" to the services and describe [authn.ldap].
[authn]
administrators = [{}]
{}{})",
      options.host, options.port, name_of(options.profile), listed,
      has_ids ? "\n[dorian]\nidentity_form = \"id\"\n" : "",
      options.groups == GroupsAre::closed ? "\n# Nobody sees a new group until she is granted "
                                            "that.\n[grouper]\ngranted_to_everyone = []\n"
                                          : "");
}

void make_authn_signer(const Home& home, const x509::Certificate& authority) {
  const auto made = ca::make_self_signed(
      {.subject = authority.subject().parent().with("CN", "Authentication Service Asserter"),
       .not_after = authority.not_after()},
      Digest::sha256, system_clock().now());
  made.save(home.path(files::authn_signer));
  write_file(home.path(files::authn_certificate), made.certificate().pem(), Visibility::everyone);
}

void prepare_first_authority(Home& home, const InitOptions& options) {
  const auto pem = options.import == nullptr ? Secret() : options.import->authority_pem();
  if (pem.empty()) {
    prepare_authority(home, options.import == nullptr ? options.authority
                                                      : AuthoritySource{options.authority.subject});
    return;
  }
  auto source = options.authority;
  source.certificate_file = resolve_path(home.path(files::keys), "imported.pem");
  if (source.key.empty()) source.secret_file.clear();
  write_file(source.certificate_file, pem.reveal(), Visibility::owner);
  prepare_authority(home, source);
  remove_file(source.certificate_file);
  options.import->reserve_numbers(home.store);
}

GridIdentity build_in(const std::string& directory, const InitOptions& options) {
  const auto settings_path = resolve_path(directory, settings_file);
  write_file(settings_path, settings_text(options, ""), Visibility::everyone);
  make_directory(resolve_path(directory, files::keys), Visibility::owner);
  write_file(resolve_path(directory, files::sealing_key),
             to_base64(random_bytes(sealing_key_size)) + "\n", Visibility::owner);
  Home home(directory, store::Opening::create);
  prepare_first_authority(home, options);
  make_authn_signer(home, activate_authority(home));

  identity::Registry dorian(home.store, system_clock(), home.dorian_installation());
  auto administrator =
      dorian.set_up({options.admin, operator_contact(options.host), options.admin_password},
                    options.import == nullptr ? "Dorian" : options.import->own_provider_name());
  if (options.import != nullptr) options.import->carry_over(dorian, home.gts_core());
  appoint_everywhere(home.deployment(), administrator);
  write_file(settings_path, settings_text(options, administrator.str()), Visibility::everyone);
  return administrator;
}

}  // namespace

GridIdentity initialise(InitOptions options) {
  const identity::Settings usual;
  if (!x509::is_host_name(options.host))
    throw Error("--host: {} is not a DNS name or an IP address", quote(options.host));
  in_context("--admin", [&] {
    identity::check_user_id(options.admin, usual.shortest_user_id, usual.longest_user_id);
  });
  in_context("--admin-password-file", [&] {
    identity::check_password(options.admin_password, options.admin, usual.passwords);
  });
  auto& authority = options.authority;
  // Two installations under one name would give their users each other's identities.
  const bool has_own = options.import != nullptr && options.import->has_dorian();
  if (authority.subject.empty() && authority.certificate_file.empty() && !has_own) {
    authority.subject = fmt::format("/O=GAARDS/OU=Grid {}/CN=Dorian CA", to_hex(random_bytes(4)));
  }

  GridIdentity administrator;
  install(options.destination,
          [&](const std::string& staging) { administrator = build_in(staging, options); });
  return administrator;
}

}  // namespace gaards::daemon
