#include "clients/cli/session.hpp"

#include "clients/cli/connection.hpp"
#include "clients/cli/terminal.hpp"
#include "gsi/base/files.hpp"
#include "model/common/url.hpp"

namespace gaards::cli {

namespace {

/// A remembered CA speaks only for the host that it was checked for.
std::optional<Connection> connection_to(const std::string& url) {
  auto remembered = Connection::load();
  return remembered && Url::parse(remembered->url).host == Url::parse_service(url).host
             ? remembered
             : std::nullopt;
}

}  // namespace

std::string Session::url() const {
  if (const auto named = given.has("--url") ? given.maybe("--url") : environment("GAARDS_URL"))
    return *named;
  const auto remembered = Connection::load();
  return remembered ? remembered->url : "https://localhost:8443";
}

std::string Session::origin() const { return Url::parse_service(url()).origin; }

std::optional<ProfileName> Session::profile_of_environment() {
  const auto named = environment("GAARDS_PROFILE");
  return named ? std::optional(
                     in_context("GAARDS_PROFILE", [&] { return parse_enum<ProfileName>(*named); }))
               : std::nullopt;
}

Profile Session::profile() const {
  if (const auto chosen = given.choice<ProfileName>("--profile")) return Profile(*chosen);
  if (const auto chosen = profile_of_environment()) return Profile(*chosen);
  const auto remembered = connection_to(url());
  return Profile(remembered ? remembered->profile : ProfileName::modern);
}

std::shared_ptr<const x509::TrustStore> Session::trust() const {
  const auto remembered = environment("X509_CERT_DIR") ? std::nullopt : connection_to(url());
  return remembered ? remembered->trust() : ClientSecurity::anonymous().trust;
}

ClientSecurity Session::anonymous() const {
  ClientSecurity security{.trust = trust()};
  security.profile = profile();
  security.server_identity = GridIdentity(given.text("--server-identity"));
  security.timeout = given.duration("--timeout").value_or(security.timeout);
  security.mechanism =
      given.choice<Mechanism>("--security").value_or(in_context("GAARDS_SECURITY", [] {
        return parse_enum<Mechanism>(environment("GAARDS_SECURITY").value_or("transport"));
      }));
  if (given.has("--sign-only")) {
    if (security.mechanism == Mechanism::transport)
      throw Error("--sign-only needs --security message or conversation");
    security.protection = Protection::integrity;
  }
  security.delegation = given.duration("--delegate");
  // A message cannot be signed anonymously.
  if (security.mechanism == Mechanism::message && x509::find_user_credential())
    security.credential = credential();
  return security;
}

x509::Credential Session::credential() const {
  const auto files = x509::find_user_credential();
  if (!files) throw Error("you are not logged in; run: gaards login USER");
  return x509::Credential::load(files->certificate, files->key, passphrase());
}

ClientSecurity Session::identified() const {
  auto own = credential();
  if (own.not_after() <= system_clock().now()) {
    throw Error("your credential expired at {}; run: gaards login USER",
                format_time(own.not_after()));
  }
  auto security = anonymous();
  security.credential = std::move(own);
  return security;
}

ClientSecurity Session::as_available() const {
  auto security = anonymous();
  if (!x509::find_user_credential()) return security;
  if (auto own = credential(); own.not_after() > system_clock().now()) {
    security.credential = std::move(own);
  } else {
    command::warn(
        "Your credential has expired, so this call is anonymous. To change that: gaards login "
        "USER");
  }
  return security;
}

x509::Passphrase Session::passphrase() const {
  return [file = given.maybe("--passphrase-file")] {
    return file ? read_secret(*file)
                : ask_unseen("Passphrase for the key: ", "give --passphrase-file");
  };
}

std::vector<Secret> Session::passwords(const std::vector<std::string>& prompts) const {
  std::vector<Secret> secrets;
  if (!given.has("--password-stdin")) {
    for (const auto& prompt : prompts)
      secrets.push_back(ask_unseen(prompt + ": ", "give --password-stdin"));
    return secrets;
  }
  const Secret text(decode_text(Secret(read_file("-", 65536)).reveal()));
  const auto lines = lines_of(text.reveal());
  for (std::size_t i = 0; i < prompts.size(); ++i) {
    secrets.push_back(
        in_context(fmt::format("line {} of standard input ({})", i + 1, prompts[i]),
                   [&] { return first_line_as_secret(i < lines.size() ? lines[i] : ""); }));
  }
  return secrets;
}

std::vector<Secret> Session::with_new_password(std::vector<std::string> before) const {
  before.emplace_back("New password");
  auto secrets = passwords(before);
  if (!given.has("--password-stdin") && passwords({"Once more"}).front() != secrets.back())
    throw Error("the two passwords differ");
  return secrets;
}

void Session::print(const std::vector<Notice>& notices) const {
  out.table(notices, [](const Notice& notice) -> Row {
    return {{"kind", notice.kind},
            {"time", notice.time},
            {"name", notice.name},
            {"detail", notice.detail}};
  });
}

void Session::print(const std::vector<AuditRecord>& records) const {
  out.table(records, [](const AuditRecord& r) -> Row {
    return {{"time", r.time},
            {"type", r.type},
            {"target", r.target},
            {"reporter", r.reporter},
            {"message", r.message}};
  });
}

std::function<void(std::size_t)> progress_of(std::size_t rows) {
  return [rows](std::size_t sent) {
    if (rows > 5000) command::warn(fmt::format("Sent {} of {} rows.", sent, rows));
  };
}

void write_result(const Session& session, std::string_view name, const std::string& content,
                  const std::string& summary) {
  const auto path = session.given.maybe("--out");
  if (!path) return session.out.file(name, content);
  write_file(*path, content, name == "gridmap" ? Visibility::everyone : Visibility::owner);
  session.out.done(fmt::format("Wrote {} to {}.", summary, *path));
}

Secret read_link(const std::string& path) {
  const auto line = read_secret(path);
  return Secret(line.reveal().substr(line.reveal().rfind('=') + 1));
}

x509::Certificate read_certificate(const Session& session, const std::string& path) {
  const auto found = x509::Bundle::read(path, session.passphrase()).certificates;
  if (found.empty()) throw Error("{}: no certificate was found", path);
  return x509::leaf_first(found).front();
}

}  // namespace gaards::cli
