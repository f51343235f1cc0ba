#include "clients/authn/client.hpp"
#include "clients/cli/session.hpp"

namespace gaards::cli {
namespace {

void print_assertion(const Session& session) {
  const auto kind = session.given.has("--otp") ? authn::Login::Kind::one_time_password
                                               : authn::Login::Kind::password;
  const authn::Login login{session.given.text("USER"), session.passwords({"Password"}).front(),
                           kind};
  session.out.file("assertion",
                   authn::Client(session.url(), session.anonymous()).authenticate(login) + "\n");
}

void enrol_code(const Session& session) {
  const authn::Login login{session.given.text("USER"), session.passwords({"Password"}).front()};
  session.out.file(
      "uri",
      authn::Client(session.url(), session.anonymous()).enrol_one_time_password(login).reveal() +
          "\n");
  command::warn(
      "Give this to your authenticator app. It comes into force at your first: gaards login --otp");
}

void remove_code(const Session& session) {
  authn::Client(session.url(), session.identified())
      .remove_one_time_password(session.given.text("USER"));
  session.out.done("She can enrol again.");
}

void list_locked(const Session& session) {
  session.out.table(authn::Client(session.url(), session.identified()).locked_users(),
                    [](const auto& user) {
                      return Row{{"user_id", user.user_id}, {"until", user.until}};
                    });
}

void unlock_at_institution(const Session& session) {
  authn::Client(session.url(), session.identified()).unlock(session.given.text("USER"));
  session.out.done("Unlocked.");
}

}  // namespace

void add_institution_commands(Commands& commands) {
  const Options user{{"USER", "The user id in the institution's directory"}};
  commands.insert(
      commands.end(),
      {{"authn", "Use and administer the Authentication Service at --url",
        "gaards --url https://login.example.edu:8443 authn enrol ada"},
       {"authn assert", "Log in and print the SAML assertion",
        "gaards authn assert ada > assertion.xml",
        user + password_option + Options{{"--otp", "Give a one-time password"}}, print_assertion},
       {"authn enrol", "Set up one-time passwords, and print the address for an authenticator app",
        "gaards authn enrol ada", user + password_option, enrol_code},
       {"authn unenrol", "Remove a user's one-time password secret", "gaards authn unenrol ada",
        user, remove_code},
       {"authn locked",
        "List the locked users. The list is empty unless you are an administrator",
        "gaards authn locked",
        {},
        list_locked},
       {"authn unlock", "End a lock", "gaards authn unlock ada", user, unlock_at_institution}});
}

}  // namespace gaards::cli
