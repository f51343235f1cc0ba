#include "clients/dorian/login.hpp"

#include <algorithm>

#include "clients/cli/session.hpp"
#include "clients/cli/terminal.hpp"
#include "clients/people/client.hpp"
#include "gsi/base/files.hpp"
#include "gsi/x509/pkcs12.hpp"
#include "gsi/x509/proxy.hpp"
#include "gsi/xml/document.hpp"

namespace gaards::cli {
namespace {

/// The Authentication Service at an address, or of the provider that Dorian publishes by a name.
authn::Client institution_named(const Session& session, dorian::Client& dorian,
                                const std::string& wanted) {
  auto security = session.anonymous();
  security.server_identity = {};
  if (wanted.find("://") != std::string::npos) return {wanted, security};
  std::vector<std::string> known;
  for (const auto& idp : dorian.published_idps()) {
    known.push_back(idp.name);
    if (fold(idp.name) != fold(wanted)) continue;
    if (!idp.service_url)
      throw Error("{} has no address on record; give its address with --idp", quote(idp.name));
    security.server_identity = GridIdentity(idp.service_identity.value_or(""));
    return {*idp.service_url, security};
  }
  throw Error("Dorian publishes no identity provider {}; it has: {}", quote(wanted),
              join(known, ", "));
}

std::string read_assertion(const std::string& path) {
  const auto bytes = read_file(path);
  return in_context(path, [&] { return xml::Document::parse(bytes).text(); });
}

Secret new_passphrase(const Session& session) {
  if (const auto file = session.given.maybe("--passphrase-file")) return read_secret(*file);
  auto typed = ask_unseen("Passphrase for the PKCS#12 file: ", "give --passphrase-file");
  if (ask_unseen("Once more: ", "give --passphrase-file") != typed)
    throw Error("the two passphrases differ");
  return typed;
}

x509::Credential obtain_credential(const Session& session) {
  const auto& given = session.given;
  dorian::LoginOptions options{.bind_key = given.has("--bind-key")};
  options.lifetime = given.duration("--lifetime").value_or(options.lifetime);
  if (const auto length = given.number("--proxy", 0, 1000))
    options.proxy_path_length = static_cast<int>(*length);
  dorian::Client dorian(session.url(), session.anonymous());
  if (given.has("USER") == given.has("--assertion"))
    throw Error("give a user id, as in: gaards login ada; or else --assertion FILE");
  if (const auto file = given.maybe("--assertion")) {
    if (options.bind_key)
      throw Error("--bind-key needs a login, and cannot bind an assertion that is made already");
    return dorian::exchange_assertion(dorian, read_assertion(*file), options);
  }
  auto institution = given.has("--idp")
                         ? std::optional(institution_named(session, dorian, given.text("--idp")))
                         : std::nullopt;
  const bool has_code = given.has("--otp");
  const authn::Login login{
      given.text("USER"), session.passwords({has_code ? "One-time password" : "Password"}).front(),
      has_code ? authn::Login::Kind::one_time_password : authn::Login::Kind::password};
  return institution ? dorian::log_in(dorian, *institution, login, options)
                     : dorian::log_in(dorian, dorian, login, options);
}

void log_in(const Session& session) {
  const auto pkcs12 = session.given.maybe("--pkcs12");
  const auto passphrase = pkcs12 ? new_passphrase(session) : Secret();
  const auto credential = obtain_credential(session);
  if (pkcs12)
    write_file(*pkcs12, x509::write_pkcs12(credential.chain, credential.key, passphrase),
               Visibility::owner);
  const auto path = session.given.text("--out", x509::proxy_path());
  credential.save(path);
  if (session.given.has("--proxy") && !x509::read_proxy_info(credential.certificate())) {
    command::warn(
        "Your provider's user policy keeps no long-term credential, so this is a plain certificate "
        "and no proxy.");
  }
  session.out.done(
      fmt::format("You are {} until {}. The credential is in {}{}.", credential.identity().str(),
                  format_time(credential.not_after()), path, pkcs12 ? ", and in " + *pkcs12 : ""),
      {{"identity", credential.identity()}, {"expires", credential.not_after()}, {"file", path}});
}

void link_logins(const Session& session) {
  const auto& given = session.given;
  constexpr std::array logins{std::pair("KEPT", "--kept-idp"), std::pair("ADDED", "--added-idp")};
  const auto is_file = [&](const char* option) { return given.text(option) == "file"; };
  std::vector<std::string> prompts;
  for (const auto& [user, idp] : logins) {
    if (!is_file(idp)) prompts.push_back("Password of " + given.text(user));
  }
  const auto passwords = prompts.empty() ? std::vector<Secret>() : session.passwords(prompts);
  dorian::Client dorian(session.url(), session.anonymous());
  std::vector<Secret> assertions;
  for (auto password = passwords.begin(); const auto& [user, idp] : logins) {
    if (is_file(idp)) {
      assertions.emplace_back(read_assertion(given.text(user)));
      continue;
    }
    const authn::Login login{given.text(user), *password++,
                             given.has(idp) && given.has("--otp")
                                 ? authn::Login::Kind::one_time_password
                                 : authn::Login::Kind::password};
    assertions.emplace_back(
        given.has(idp) ? institution_named(session, dorian, given.text(idp)).authenticate(login)
                       : dorian.authenticate(login));
  }
  const auto person = people::Client(session.origin(), session.anonymous())
                          .link_logins(assertions.front(), assertions.back());
  const auto& added = person.logins.back().identity;
  session.out.done(
      fmt::format("Both logins now give you {}. The groups and rights of {} are not carried over.",
                  person.identity.str(), added.str()),
      {{"identity", person.identity}, {"linked", added}});
}

void log_out(const Session& session) {
  const auto path = x509::proxy_path();
  if (!file_exists(path)) return session.out.done("You were not logged in.", {{"removed", false}});
  // X509_USER_PROXY may have been pointed at any file.
  if (x509::Bundle::read(path).certificates.empty())
    throw Error("{} is not a credential, and is left alone", path);
  remove_file(path);
  session.out.done(fmt::format("Removed {}.", path), {{"removed", true}});
}

void show_credential(const Session& session) {
  const auto credential = session.credential();
  const auto& certificate = credential.certificate();
  const auto proxy = x509::read_proxy_info(certificate);
  const auto left = std::max(
      Duration(), std::chrono::floor<Duration>(credential.not_after() - system_clock().now()));
  session.out.record(
      {{"identity", credential.identity()},
       {"subject", certificate.subject().slash_form()},
       {"issuer", certificate.issuer().slash_form()},
       {"type", proxy ? fmt::format("{} {} proxy", name_of(proxy->rights), name_of(proxy->format))
                      : "end entity"},
       {"key", credential.key.description()},
       {"serial", certificate.serial()},
       {"expires", credential.not_after()},
       {"time_left", format_duration(left)},
       {"file", x509::find_user_credential().value_or(x509::CredentialFiles{}).certificate}});
  if (left > Duration()) return;
  command::warn("This credential has expired; run: gaards login USER");
  throw command::Exit{};
}

}  // namespace

void add_login_commands(Commands& commands) {
  commands.insert(
      commands.end(),
      {{"login", "Get a grid credential. Its private key is made here and never sent",
        "gaards login ada\ngaards login ada --idp Campus --bind-key --lifetime 2h\ngaards login "
        "ada --password-stdin < password.txt",
        password_option +
            Options{{"[USER]", "Your user id"},
                    {"--idp NAME|URL", "Log in at your institution's Authentication Service"},
                    {"--otp",
                     "Give a one-time password: usually your password, then the app's six digits"},
                    {"--assertion FILE", "Use a SAML assertion that you have already"},
                    {"--bind-key",
                     "Bind the assertion to your new key, so that nobody else can use it"},
                    {"--proxy LENGTH", "Ask for a proxy that this many more may follow"},
                    {"--lifetime TIME", "How long it lasts (12h)"},
                    {"--pkcs12 FILE", "Also save it there as PKCS#12, under a passphrase"},
                    {"--out FILE", "Where to put it (X509_USER_PROXY, or /tmp/x509up_uUID)"}},
        log_in},
       {"link", "Log in with two of your logins, so that the second gives the first one's identity",
        "gaards link ada aexample --added-idp Campus",
        password_option + Options{{"KEPT", "The user id whose grid identity you keep"},
                                  {"ADDED", "The other"},
                                  {"--kept-idp NAME|URL|file",
                                   "Its institution (none); with file, KEPT holds an assertion"},
                                  {"--added-idp NAME|URL|file", "Likewise for ADDED"},
                                  {"--otp", "Give an institution a one-time password"}},
        link_logins},
       {"logout", "Delete your credential", "gaards logout", {}, log_out},
       {"whoami",
        "Show your credential. Exits 1 if it has expired",
        "gaards whoami --json",
        {},
        show_credential}});
}

}  // namespace gaards::cli
