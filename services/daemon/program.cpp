#include "services/daemon/program.hpp"

#include <malloc.h>

#include "clients/command/output.hpp"
#include "clients/command/signals.hpp"
#include "clients/url.hpp"
#include "gsi/base/files.hpp"
#include "gsi/x509/globus4.hpp"
#include "services/daemon/init.hpp"
#include "services/daemon/server.hpp"

namespace gaards::daemon {
namespace {

using command::Arguments;
using command::Options;
using command::Output;

AuthoritySource authority_source(const Arguments& given) {
  return {given.text("--ca-subject"), given.text("--ca-cert"), given.text("--ca-key"),
          given.text("--ca-secret-file"), given.text("--pkcs11-module")};
}

void run_init(const Arguments& given) {
  InitOptions options{.home = given.text("--home"),
                      .admin_password = read_secret(given.text("--admin-password-file")),
                      .authority = authority_source(given)};
  options.admin = given.text("--admin", options.admin);
  options.host = given.text("--host", options.host);
  options.port = static_cast<int>(given.number("--port", 1, 65535).value_or(options.port));
  options.profile = given.choice<ProfileName>("--profile").value_or(options.profile);
  const auto administrator = initialise(options);
  const auto url = make_origin("https", options.host, options.port);
  const auto trust = resolve_path(absolute_path(options.home), files::trust_directory);
  const Output out(given);
  out.done(fmt::format("Made an installation in {}. Its administrator is {}.", options.home,
                       administrator.str()),
           {{"administrator", administrator}, {"url", url}, {"trust_directory", trust}});
  if (out.is_json()) return;
  command::print(fmt::format(
      "Start it with:  gaardsd serve --home {}\nThen log in:    export X509_CERT_DIR={} "
      "GAARDS_URL={}\n"
      "                gaards {}login {}\n",
      printable(options.home), printable(trust), url,
      options.profile == ProfileName::cagrid ? "--profile cagrid " : "", options.admin));
}

void warn_of_cagrid(Home& home) {
  log::write(log::Level::warning,
             "the cagrid profile admits SSL 3.0, 3DES, SHA-1, MD5, RSA-1024 and reusable "
             "assertions; leave it when your clients allow");
  auto shown = home.presented_credentials().legacy.value().chain;
  for (const auto& record : home.authorities()) {
    const auto chain = x509::Bundle::parse(record.chain).certificates;
    shown.insert(shown.end(), chain.begin(), chain.end());
  }
  for (const auto& certificate : shown) {
    if (const auto flaw = x509::globus4_objection_to(certificate))
      log::write(log::Level::warning, "{}", *flaw);
  }
}

void run_serve(const Arguments& given) {
  command::hold_stop_signals();
  // Left to itself, glibc would keep each thread's 19 MiB of Argon2 memory after a login.
  mallopt(M_MMAP_THRESHOLD, 1 << 20);  // NOLINT(concurrency-mt-unsafe): no thread runs yet.
  Home home(given.text("--home"));
  log::set_level(home.settings.log_level);
  require_private(home.path(files::keys));
  if (const auto reason = reason_to_renew_host(home)) {
    log::write(log::Level::info, "renewing the server's certificate, as {}", *reason);
    renew_host(home);
  }
  if (home.profile().is_legacy()) warn_of_cagrid(home);
  {
    const Server server(home);
    log::write(log::Level::info, "listening at {}", home.settings.origin());
    command::wait_for_stop();
    log::write(log::Level::info, "stopping, once the calls under way are answered");
  }
  log::write(log::Level::info, "stopped");
}

void run_ca_list(const Arguments& given) {
  Output(given).table(Home(given.text("--home")).authorities(),
                      [](const dorian::AuthorityRecord& record) -> command::Row {
                        const auto certificate =
                            x509::Bundle::parse(record.chain).certificates.at(0);
                        return {{"id", record.id},
                                {"state", record.state},
                                {"subject", certificate.subject().slash_form()},
                                {"expires", certificate.not_after()},
                                {"key", record.key}};
                      });
}

void run_ca_prepare(const Arguments& given) {
  Home home(given.text("--home"));
  const auto certificate = prepare_authority(home, authority_source(given));
  Output(given).done(fmt::format(
      "{} is now trusted here, and in this server's GTS. Start the server, let every host "
      "sync it, and then run: gaardsd ca activate",
      certificate.label()));
}

void run_ca_activate(const Arguments& given) {
  Home home(given.text("--home"));
  Output(given).done(
      fmt::format("{} signs from now on. The former CA still signs its CRL until you retire it.",
                  activate_authority(home).label()));
}

void run_ca_retire(const Arguments& given) {
  Home home(given.text("--home"));
  retire_authority(home, given.number("ID").value_or(0), given.has("--force"));
  Output(given).done(
      "The CA is no longer trusted here, nor in this server's GTS. Its key is left where it is.");
}

void run_renew_host(const Arguments& given) {
  Home home(given.text("--home"));
  renew_host(home);
  Output(given).done("The server has a new key and certificate, and the former one is revoked.");
}

}  // namespace

command::Program program() {
  const Options home{{"!--home DIR", "The installation's folder"}};
  const Options authority{
      {"--ca-subject DN",
       "Make a CA under this name, in comma or slash form. All but its last part begin every "
       "identity"},
      {"--ca-cert FILE", "Use this CA instead, with those above it if it is a subordinate"},
      {"--ca-key FILE|URI",
       "Its key: a file, or a pkcs11: URI. The default is the certificate's file"},
      {"--ca-secret-file FILE",
       "Holds the key's passphrase or the token's PIN, and is read at every start"},
      {"--pkcs11-module FILE", "The token's library"}};
  const Options first{
      {"!--admin-password-file FILE",
       "Holds the first administrator's password on its first line; - for standard input"},
      {"--admin USER", "Her user id (admin)"},
      {"--host NAME", "The name by which clients reach the server (localhost)"},
      {"--port PORT", "Its port (8443)"},
      {"--profile NAME", "modern, or cagrid to admit weak algorithms (modern)"}};
  return {"gaardsd",
          "The server of GAARDS for C++: Dorian, the Grid Trust Service, Grid Grouper and the "
          "Authentication Service.",
          "gaardsd init --home /srv/gaards --admin-password-file password.txt\ngaardsd serve "
          "--home /srv/gaards",
          {{"--json", "Print results as JSON"}},
          {{"init", "Make a new installation",
            "gaardsd init --home /srv/gaards --admin-password-file password.txt \\\n  --host "
            "grid.example.org --ca-subject 'C=US,O=Example,OU=Grid,CN=Example CA'",
            home + first + authority, run_init},
           {"serve", "Serve in the foreground until SIGTERM or SIGINT",
            "gaardsd serve --home /srv/gaards", home, run_serve},
           {"renew-host", "Give the stopped server a new key and certificate",
            "gaardsd renew-host --home /srv/gaards", home, run_renew_host},
           {"ca", "Roll Dorian's CA over, while the server is stopped",
            "gaardsd ca list --home /srv/gaards"},
           {"ca list", "List the CAs", "gaardsd ca list --home /srv/gaards", home, run_ca_list},
           {"ca prepare", "Make or adopt the next CA, so that the grid can trust it ahead",
            "gaardsd ca prepare --home /srv/gaards --ca-subject 'C=US,O=Example,OU=Grid,CN=Example "
            "CA 2'",
            home + authority, run_ca_prepare},
           {"ca activate", "Sign with the next CA from now on",
            "gaardsd ca activate --home /srv/gaards", home, run_ca_activate},
           {"ca retire", "Stop trusting a former CA", "gaardsd ca retire 1 --home /srv/gaards",
            home + Options{{"ID", "As ca list shows it"},
                           {"--force", "Even while certificates of its are valid"}},
            run_ca_retire}},
          {}};
}

}  // namespace gaards::daemon
