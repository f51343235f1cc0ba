#include "clients/cli/connection.hpp"

#include <algorithm>

#include "clients/cli/session.hpp"
#include "clients/container.hpp"
#include "clients/http.hpp"
#include "gsi/base/files.hpp"
#include "gsi/x509/bundle.hpp"
#include "model/common/first_contact.hpp"
#include "model/common/url.hpp"

namespace gaards::cli {
namespace {

constexpr const char* connection_file = "connection";

std::optional<std::string> settings_folder() {
  if (const auto named = environment("XDG_CONFIG_HOME")) return resolve_path(*named, "gaards");
  const auto home = environment("HOME");
  return home ? std::optional(resolve_path(*home, ".config/gaards")) : std::nullopt;
}

std::string fingerprint_given(const Session& session) {
  const auto typed = session.given.text("--fingerprint");
  // OpenSSL prints a label in front.
  auto hex =
      replace_all(lower_ascii(trim(std::string_view(typed).substr(typed.find('=') + 1))), ":", "");
  if (hex.size() != 64 || hex.find_first_not_of("0123456789abcdef") != std::string::npos)
    throw Error("--fingerprint takes the 64 hex digits of a SHA-256, with or without colons");
  return hex;
}

x509::Chain authorities_given(const Session& session, const std::string& url) {
  const auto file = session.given.maybe("--ca");
  if (!file && !session.given.has("--fingerprint"))
    throw Error(
        "give the --fingerprint that the server's administrator hands out, or its CA's file with "
        "--ca");
  const auto wanted = session.given.has("--fingerprint") ? fingerprint_given(session) : "";
  auto found = (file ? x509::Bundle::read(*file)
                     : x509::Bundle::parse(download_untrusted(
                           url + "/ca/current.pem",
                           session.given.duration("--timeout").value_or(std::chrono::minutes(2)))))
                   .certificates;
  if (found.empty()) throw Error("{}: no certificate was found", file.value_or(url));
  // The right one is not shown, or she might only copy it.
  std::erase_if(
      found, [&](const auto& each) { return !wanted.empty() && fingerprint_of(each) != wanted; });
  if (found.empty())
    throw Error(
        "the CA from {} has another fingerprint, so nothing is stored; check the line with the "
        "server's administrator",
        file.value_or(url));
  return found;
}

void connect(const Session& session) {
  const auto typed = session.given.text("URL");
  const auto parts =
      Url::parse(typed.find("://") == std::string::npos ? "https://" + typed : typed);
  if (parts.scheme != "https") throw Error("{} must start with https://", quote(typed));
  const Connection made{
      parts.origin,
      session.given.choice<ProfileName>("--profile")
          .value_or(session.profile_of_environment().value_or(ProfileName::modern)),
      authorities_given(session, parts.origin)};
  describe_caller(made.url, {.trust = made.trust(), .profile = Profile(made.profile)});
  const auto folder = settings_folder();
  if (!folder) throw Error("there is no place to remember the server; set HOME or XDG_CONFIG_HOME");
  make_directory(*folder, Visibility::owner);
  const auto path = resolve_path(*folder, connection_file);
  write_file(
      path,
      fmt::format("{}\n{}\n{}", made.url, name_of(made.profile), x509::chain_pem(made.authorities)),
      Visibility::everyone);
  const auto name = made.authorities.front().subject().slash_form();
  session.out.done(
      fmt::format("Connected to {}, whose CA is {}. Now run: gaards login USER", made.url, name),
      {{"url", made.url},
       {"ca", name},
       {"fingerprint", fingerprint_of(made.authorities.front())},
       {"file", path}});
  for (const auto* variable : {"GAARDS_URL", "X509_CERT_DIR"}) {
    if (environment(variable))
      command::warn(fmt::format("{} is set, and outranks what is remembered.", variable));
  }
}

}  // namespace

std::optional<Connection> Connection::load() {
  const auto folder = settings_folder();
  const auto path = resolve_path(folder.value_or(""), connection_file);
  if (!folder || !file_exists(path)) return std::nullopt;
  const auto text = decode_text(read_file(path));
  return in_context(path, [&] {
    const auto lines = lines_of(text);
    if (lines.size() < 3) throw Error("it is damaged; run gaards connect again");
    return Connection{Url::parse(std::string(trim(lines[0]))).origin,
                      parse_enum<ProfileName>(trim(lines[1])),
                      x509::Bundle::parse(text).certificates};
  });
}

std::shared_ptr<const x509::TrustStore> Connection::trust() const {
  auto store = std::make_shared<x509::TrustStore>();
  if (file_exists(x509::trust_directory_path())) *store = *ClientSecurity::anonymous().trust;
  for (const auto& each : authorities) store->add(each);
  return store;
}

void add_connect_command(Commands& commands) {
  commands.push_back({"connect",
                      "Check a server's CA, and remember both for later commands",
                      "gaards connect https://grid.example.org:8443 --fingerprint "
                      "5f2c...e648\ngaards connect https://grid.example.org:8443 --ca ca.pem",
                      {{"URL", "The server"},
                       {"--fingerprint SHA256", "Of its CA's certificate, in hex"},
                       {"--ca FILE", "Or that certificate itself"}},
                      connect});
}

}  // namespace gaards::cli
