#include "services/daemon/init.hpp"

#include <filesystem>

#include "gsi/base/bytes.hpp"
#include "gsi/base/files.hpp"
#include "gsi/x509/issue.hpp"
#include "services/dorian/dorian.hpp"
#include "services/dorian/naming.hpp"
#include "services/dorian/password_rules.hpp"
#include "services/grouper/registry.hpp"
#include "services/gts/permissions.hpp"

namespace gaards::daemon {
namespace {

namespace fs = std::filesystem;

/// The settings come last, since they are what makes the folder an installation.
constexpr std::array installed{files::store,
                               files::keys,
                               files::trust_directory,
                               files::ca_certificates,
                               files::authn_certificate,
                               settings_file};

/// A folder inside the home to build in. It goes, with what is left in it, when this ends.
class Staging {
 public:
  explicit Staging(const std::string& home)
      : path_(resolve_path(home, ".init-" + to_hex(random_bytes(6)))) {
    make_directory(path_, Visibility::owner);
  }
  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;
  ~Staging() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

std::string settings_text(const InitOptions& options, const std::string& administrator) {
  const auto listed =
      administrator.empty()
          ? ""
          : '"' + replace_all(replace_all(administrator, "\\", "\\\\"), "\"", "\\\"") + '"';
  return fmt::format(
      R"(# The settings of this installation. docs/settings.md lists them all, with their defaults.
# They are read when the server starts.

[server]
host = "{}"
port = {}
profile = "{}"
services = ["dorian", "gts", "grouper", "cds", "sso", "access", "vo", "console"]

# To vouch for an institution's users, add "authn" to the services and describe [authn.ldap].
[authn]
administrators = [{}]
)",
      options.host, options.port, name_of(options.profile), listed);
}

void make_authn_signer(const Home& home, const x509::Certificate& authority) {
  const auto key = x509::Key::generate_rsa();
  const auto certificate = x509::self_sign(
      {.subject = authority.subject().parent().with("CN", "Authentication Service Asserter"),
       .key = key,
       .serial = random_serial(),
       .not_before = system_clock().now() - x509::backdating,
       .not_after = authority.not_after()},
      Digest::sha256);
  x509::Credential{{certificate}, key}.save(home.path(files::authn_signer));
  write_file(home.path(files::authn_certificate), certificate.pem(), Visibility::everyone);
}

GridIdentity build_in(const std::string& directory, const InitOptions& options) {
  const auto settings_path = resolve_path(directory, settings_file);
  write_file(settings_path, settings_text(options, ""), Visibility::everyone);
  make_directory(resolve_path(directory, files::keys), Visibility::owner);
  write_file(resolve_path(directory, files::sealing_key),
             to_base64(random_bytes(sealing_key_size)) + "\n", Visibility::owner);
  Home home(directory, store::Opening::create);
  prepare_authority(home, options.authority);
  make_authn_signer(home, activate_authority(home));

  // caGrid's clients cannot read an account without a country.
  const dorian::Contact contact{.email = "root@" + options.host,
                                .first_name = "Grid",
                                .last_name = "Administrator",
                                .country = "US"};
  const dorian::Dorian dorian(home.store, system_clock(), home.dorian_installation());
  auto administrator = dorian.set_up({options.admin, contact, options.admin_password});
  home.store.write([&](store::Transaction& txn) {
    gts::grant(home.gts_core(), txn,
               {administrator, gts::Role::service_admin, std::string(gts::whole_service)},
               std::string(system_reporter));
  });
  grouper::Registry(home.store, system_clock(), home.settings.grouper).set_up(administrator);
  write_file(settings_path, settings_text(options, administrator.str()), Visibility::everyone);
  return administrator;
}

GridIdentity install(const InitOptions& options) {
  for (const auto* name : installed) {
    if (fs::exists(fs::symlink_status(resolve_path(options.home, name)))) {
      throw Error(
          "{} already holds {}, and init never overwrites an installation; choose another --home",
          options.home, name);
    }
  }
  const Staging staging(options.home);
  auto administrator = build_in(staging.path(), options);
  for (const auto* name : installed)
    fs::rename(resolve_path(staging.path(), name), resolve_path(options.home, name));
  sync_directory(options.home);
  return administrator;
}

}  // namespace

GridIdentity initialise(InitOptions options) {
  const dorian::Settings usual;
  if (!x509::is_host_name(options.host))
    throw Error("--host: {} is not a DNS name or an IP address", quote(options.host));
  in_context("--admin", [&] {
    dorian::check_user_id(options.admin, usual.shortest_user_id, usual.longest_user_id);
  });
  in_context("--admin-password-file", [&] {
    dorian::check_password(options.admin_password, options.admin, usual.passwords);
  });
  auto& authority = options.authority;
  // Two installations under one name would give their users each other's identities.
  if (authority.subject.empty() && authority.certificate_file.empty()) {
    authority.subject = fmt::format("/O=GAARDS/OU=Grid {}/CN=Dorian CA", to_hex(random_bytes(4)));
  }

  const bool is_new = !file_exists(options.home);
  make_directory(options.home, Visibility::everyone);
  const auto lock = try_lock(options.home);
  if (!lock) throw Error("another gaardsd init is at work in {}", options.home);
  try {
    return install(options);
  } catch (...) {
    std::error_code ignored;
    if (is_new) fs::remove(options.home, ignored);
    throw;
  }
}

}  // namespace gaards::daemon
