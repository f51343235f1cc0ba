#include "services/daemon/program.hpp"

#include "gsi/base/files.hpp"
#include "gsi/command/output.hpp"
#include "model/common/first_contact.hpp"
#include "model/common/url.hpp"
#include "services/daemon/backup.hpp"
#include "services/daemon/init.hpp"
#include "services/daemon/inspection.hpp"
#include "services/daemon/own_certificate.hpp"
#include "services/daemon/recovery.hpp"
#include "services/daemon/serving.hpp"
#include "services/migration/import.hpp"

namespace gaards::daemon {
namespace {

using command::Arguments;
using command::Options;
using command::Output;

AuthoritySource authority_source(const Arguments& given) {
  return {given.text("--ca-subject"), given.text("--ca-cert"), given.text("--ca-key"),
          given.text("--ca-secret-file"), given.text("--pkcs11-module")};
}

Destination destination_of(const Arguments& given) {
  return {given.text("--home"), given.text("--postgresql-file"), given.has("--dry-run")};
}

InitOptions init_options(const Arguments& given) {
  InitOptions options{.destination = destination_of(given),
                      .admin_password = read_secret(given.text("--admin-password-file")),
                      .authority = authority_source(given)};
  options.admin = given.text("--admin", options.admin);
  options.groups = given.choice<GroupsAre>("--groups").value_or(options.groups);
  options.host = given.text("--host", options.host);
  options.port = static_cast<int>(given.number("--port", 1, 65535).value_or(options.port));
  options.profile = given.choice<ProfileName>("--profile").value_or(options.profile);
  return options;
}

void run_import(const Arguments& given) {
  auto options = init_options(given);
  const auto& authority = options.authority;
  migration::Import import(given.list("DUMP"), {authority.secret_file, !authority.key.empty()});
  options.import = &import;
  const auto administrator = initialise(options);
  const Output out(given);
  out.table(import.report().lines(), [](const migration::Report::Line& line) -> command::Row {
    return {{"outcome", line.outcome}, {"what", line.what}, {"detail", line.detail}};
  });
  command::warn(options.destination.is_dry_run
                    ? "This was a dry run, and nothing was kept."
                    : fmt::format("Made an installation in {}, with the new administrator {}.",
                                  options.destination.home, administrator.str()));
}

void run_init(const Arguments& given) {
  const auto options = init_options(given);
  const auto& home = options.destination.home;
  const auto administrator = initialise(options);
  const auto url = make_origin("https", options.host, options.port);
  const auto trust = resolve_path(absolute_path(home), files::trust_directory);
  const auto authority =
      x509::Bundle::read(resolve_path(home, files::ca_certificates)).certificates.at(0);
  const auto connect = connect_command(url, authority, Profile(options.profile));
  const std::string exposure = options.groups == GroupsAre::open
                                   ? "Strangers can list the members of its groups, the "
                                     "administrators' too. With --groups private they cannot."
                                   : "";
  const Output out(given);
  out.done(fmt::format("Made an installation in {}. Its administrator is {}.", home,
                       administrator.str()),
           {{"administrator", administrator},
            {"url", url},
            {"trust_directory", trust},
            {"fingerprint", fingerprint_of(authority)},
            {"connect", connect},
            {"warning", exposure}});
  if (out.is_json()) return;
  command::print(fmt::format(
      "Start it with:  gaardsd serve --home {}\nThen, and to hand out to your users:\n  {}\n  "
      "gaards login {}\n{}",
      printable(home), connect, options.admin, exposure.empty() ? "" : exposure + "\n"));
}

void run_check(const Arguments& given) {
  const auto findings = inspect(given.text("--home"));
  Output(given).table(findings, [](const Finding& each) -> command::Row {
    return {{"check", each.subject},
            {"result", each.is_good ? "ok" : "PROBLEM"},
            {"detail", each.detail}};
  });
  if (!std::ranges::all_of(findings, &Finding::is_good)) throw command::Exit{1};
}

void tell_of(const Arguments& given, std::string_view verb, const BackupSummary& summary) {
  Output(given).done(
      fmt::format("{} {} files and {} records.{}", verb, summary.files, summary.records,
                  summary.left_out.empty() ? "" : " Left out: " + join(summary.left_out, ", ")),
      {{"files", summary.files}, {"records", summary.records}, {"left_out", summary.left_out}});
}

void run_backup(const Arguments& given) {
  tell_of(given, "Saved", back_up(given.text("--home"), given.text("FILE")));
}

void run_restore(const Arguments& given) {
  tell_of(given, "Restored", restore(given.text("FILE"), destination_of(given)));
}

void run_recover(const Arguments& given) {
  const auto password = read_secret(given.text("--admin-password-file"));
  Home home(given.text("--home"));
  const auto identity = recover_administrator(home, given.text("--admin", "admin"), password,
                                              given.has("--revoke-all"));
  Output(given).done(
      fmt::format("{} logs in with that password, and administers every service. {}",
                  identity.str(),
                  given.has("--revoke-all")
                      ? "Her former certificates are revoked."
                      : "If the former one was stolen, run this again with --revoke-all."),
      {{"administrator", identity}});
}

void run_ca_list(const Arguments& given) {
  Output(given).table(Home(given.text("--home")).authorities(),
                      [](const ca::AuthorityRecord& record) -> command::Row {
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
  command::confirm(given, "Every certificate of that CA will be refused from now on.");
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
  const Options database{
      {"--postgresql-file FILE",
       "Holds the connection string of an empty PostgreSQL database, to keep the store there"}};
  const Options dry_run{{"--dry-run", "Do all the work, and keep nothing"}};
  const Options ca_name{
      {"--ca-subject DN",
       "Make a CA under this name, in comma or slash form. All but its last part begin every "
       "identity"},
      {"--ca-cert FILE", "Use this CA instead, with those above it if it is a subordinate"}};
  const Options ca_key{
      {"--ca-key FILE|URI",
       "Its key: a file, or a pkcs11: URI. The default is the certificate's file"},
      {"--ca-secret-file FILE",
       "Holds the key's passphrase or the token's PIN, and is read at every start"},
      {"--pkcs11-module FILE", "The token's library"}};
  const auto authority = ca_name + ca_key;
  const Options admin{
      {"!--admin-password-file FILE",
       "Holds the administrator's password on its first line; - for standard input"},
      {"--admin USER", "Her user id (admin)"}};
  const auto first =
      home + admin + database +
      Options{{"--host NAME", "The name by which clients reach the server (localhost)"},
              {"--port PORT", "Its port (8443)"},
              {"--groups private|public",
               "Whether new groups are closed, or anyone can list their members (public)"},
              {"--profile NAME", "modern, or cagrid to admit weak algorithms (modern)"}};
  return {
      "gaardsd",
      "The server of GAARDS for C++, the security services of a research grid.",
      "gaardsd init --home /srv/gaards --admin-password-file password.txt\ngaardsd serve "
      "--home /srv/gaards",
      {{"--json", "Print results as JSON"}},
      {{"init", "Make a new installation",
        "gaardsd init --home /srv/gaards --admin-password-file password.txt \\\n  --host "
        "grid.example.org --ca-subject 'C=US,O=Example,OU=Grid,CN=Example CA'",
        first + authority, run_init},
       {"import-cagrid", "Make a new installation from dumps of caGrid's databases",
        "gaardsd import-cagrid dorian.sql gts.sql grouper.sql --home /srv/gaards --dry-run \\\n"
        "  --ca-secret-file ca-password.txt --admin-password-file password.txt --profile cagrid",
        first + dry_run +
            Options{{"DUMP...", "What mysqldump wrote of Dorian, the GTS or Grid Grouper"},
                    {"--ca-secret-file FILE",
                     "Holds Dorian's CA password; with --ca-key, that key's secret"},
                    {"--ca-key FILE|URI", "The CA's key, if it is not in the dump"},
                    ca_key.back()},
        run_import},
       {"serve", "Serve in the foreground until SIGTERM or SIGINT, and reload on SIGHUP",
        "gaardsd serve --home /srv/gaards", home,
        [](const Arguments& given) { serve(given.text("--home")); }},
       {"check",
        "Find what would stop a start or a login, also while the server runs. Exits 1 at a problem",
        "gaardsd check --home /srv/gaards", home, run_check},
       {"backup", "Export the whole installation, keys included, also while the server runs",
        "gaardsd backup /var/backups/gaards.backup --home /srv/gaards",
        home + Options{{"FILE", "Where to write it"}}, run_backup},
       {"restore", "Make a new installation from a backup, on either store",
        "gaardsd restore gaards.backup --home /srv/gaards --postgresql-file database.txt",
        home + database + dry_run + Options{{"FILE", "The backup; - for standard input"}},
        run_restore},
       {"recover", "Give the stopped server an administrator who can log in",
        "gaardsd recover --home /srv/gaards --admin-password-file password.txt",
        home + admin +
            Options{{"--revoke-all", "Also end the certificates and delegations that she has"}},
        run_recover},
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
                       {"--force", "Even while certificates of its are valid"},
                       command::yes_option},
        run_ca_retire}},
      {}};
}

}  // namespace gaards::daemon
