#include "clients/cli/session.hpp"
#include "clients/sso/client.hpp"
#include "gsi/base/files.hpp"

namespace gaards::cli {
namespace {

sso::Client portal(const Session& session) {
  return {session.url(), session.as_available(), session.given.text("--service", "gaards")};
}

Secret token_given(const Session& session) {
  return read_secret(session.given.text("--token-file"));
}

void print_session(const Session& session, const sso::Session& found) {
  Row row{{"user", found.user_id},
          {"identity", found.identity},
          {"groups", found.groups},
          {"idle_until", found.idle_until},
          {"expires", found.expires}};
  for (const auto& [name, value] : found.details) row.push_back({name, value});
  session.out.record(row);
}

void open_session(const Session& session) {
  const bool has_code = session.given.has("--code");
  const auto secrets = session.passwords(has_code ? std::vector<std::string>{"Password", "Code"}
                                                  : std::vector<std::string>{"Password"});
  const auto opened =
      sso::Client(session.url(), session.anonymous(), session.given.text("--service", "gaards"))
          .log_in(session.given.text("USER"), secrets.front(),
                  has_code ? std::optional(secrets.back()) : std::nullopt);
  write_file(session.given.text("--token-file"), Secret(opened.token.reveal() + "\n").reveal(),
             Visibility::owner);
  print_session(session, opened.session);
}

void fetch_proxy(const Session& session) {
  const auto proxy = portal(session).proxy(token_given(session));
  const auto path = session.given.text("--out");
  proxy.save(path);
  session.out.done(fmt::format("A proxy of {} is in {}.", proxy.identity().str(), path),
                   {{"identity", proxy.identity()}, {"expires", proxy.not_after()}});
}

void log_message(const Session& session) {
  portal(session).log(
      session.given.has("--token-file") ? std::optional(token_given(session)) : std::nullopt,
      session.given.text("MESSAGE"));
  session.out.done("Logged.");
}

}  // namespace

void add_sign_on_commands(Commands& commands) {
  const Options service{{"--service NAME", "How the audit trail names this caller (gaards)"}};
  const Options token = Options{{"!--token-file FILE", "Holds the session's token"}} + service;
  commands.insert(
      commands.end(),
      {{"session", "Use single sign-on as a portal does",
        "gaards session open ada --token-file token"},
       {"session open", "Log in with a password, and keep the token",
        "gaards session open ada --token-file token",
        Options{{"USER", "The user id"}, {"--code", "Also give a one-time code"}} + token +
            password_option,
        open_session},
       {"session show", "Resume a session, and show whose it is",
        "gaards session show --token-file token", token,
        [](const Session& session) {
          print_session(session, portal(session).resume(token_given(session)));
        }},
       {"session proxy", "Get a proxy of a session's user, if the server's settings name you",
        "gaards session proxy --token-file token --out proxy.pem",
        token + Options{{"!--out FILE", "Where to put it"}}, fetch_proxy},
       {"session close", "End a session everywhere", "gaards session close --token-file token",
        token,
        [](const Session& session) {
          portal(session).log_out(token_given(session));
          session.out.done("The session has ended.");
        }},
       {"session log", "Add a message to the audit trail",
        "gaards session log 'Exported visit 3' --service viewer",
        service + Options{{"MESSAGE", "At most 4,096 bytes"},
                          {"--token-file FILE", "Log in this session's name, and not your own"}},
        log_message},
       {"session institution",
        "Let an identity provider's users sign in with a browser, or stop that",
        "gaards session institution Campus "
        "https://login.example.edu/idp/profile/SAML2/Redirect/SSO",
        {{"NAME", "As gaards idp list shows it"}, {"[URL]", "Its SAML 2.0 sign-on address"}},
        [](const Session& session) {
          sso::Client(session.url(), session.identified())
              .set_institution({session.given.text("NAME"), session.given.maybe("URL")});
          session.out.done("Done.");
        }},
       {"session institutions",
        "List those at which one can sign in",
        "gaards session institutions",
        {},
        [](const Session& session) {
          session.out.table(portal(session).institutions(),
                            [](const sso::Institution& each) -> Row {
                              return {{"name", each.name}, {"url", each.sign_on_url}};
                            });
        }},
       {"session forgot",
        "Ask for a mail with a link to set a new password",
        "gaards session forgot ada",
        {{"USER", "A user id or an e-mail address"}},
        [](const Session& session) {
          sso::Client(session.url(), session.anonymous()).request_reset(session.given.text("USER"));
          session.out.done("If there is such an account, a link is on its way to its address.");
        }}});
}

}  // namespace gaards::cli
