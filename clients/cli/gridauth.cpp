#include "clients/cli/session.hpp"
#include "clients/cli/standing.hpp"
#include "clients/sso/client.hpp"

namespace gaards::cli {
namespace {

sso::Client stack_client(const Session& session) { return {session.url(), session.identified()}; }

sso::Account account_given(const Session& session) {
  sso::Account account{session.given.text("USER"), {}};
  for (const auto& pair : session.given.list("KEY=VALUE")) {
    const auto at = pair.find('=');
    if (at == std::string::npos) throw Error("each detail must be given as KEY=VALUE");
    if (pair.starts_with("password="))
      throw Error(
          "others can read a command line; give --ask-password or --password-stdin instead");
    account.details.push_back({pair.substr(0, at), pair.substr(at + 1)});
  }
  return account;
}

std::optional<Secret> password_if_asked(const Session& session) {
  if (!session.given.has("--ask-password") && !session.given.has("--password-stdin"))
    return std::nullopt;
  return session.with_new_password().front();
}

std::vector<std::string> retry_lines(const std::vector<sso::Retry>& retries) {
  std::vector<std::string> lines;
  lines.reserve(retries.size());
  for (const auto& retry : retries) {
    lines.push_back(fmt::format("{} {} at {}, after {} tries: {}", retry.hook, retry.subject,
                                retry.plugin, retry.attempts, retry.cause));
  }
  return lines;
}

void report_done(const Session& session, const std::vector<sso::Retry>& retries = {}) {
  const auto lines = retry_lines(retries);
  session.out.done(
      lines.empty() ? "Done." : "Done, but still to be tried again: " + join(lines, "; "),
      {{"retries", lines}});
}

void list_portal_accounts(const Session& session) {
  session.out.table(stack_client(session).list(), [](const sso::Account& account) {
    Row row{{"user", account.user_id}};
    for (const auto& [name, value] : account.details) {
      if (name == "email" || name.ends_with("st_name")) row.push_back({name, value});
    }
    return row;
  });
}

}  // namespace

void add_gridauth_commands(Commands& commands) {
  const Options user{{"USER", person_help, a_local_user}};
  const Options group{{"GROUP", "A group of the portals' own stem, or a full name"}};
  const Options details =
      password_option +
      Options{
          {"[KEY=VALUE...]", "email, first_name, last_name, phone, address, comments, or your own"},
          {"--ask-password", "Ask for a password to set"}};
  commands.insert(
      commands.end(),
      {{"gridauth", "Manage accounts and groups through the plugin stack",
        "gaards gridauth status"},
       {"gridauth useradd", "Make an active account",
        "gaards gridauth useradd ada email=ada@example.org first_name=Ada last_name=Example",
        Options{{"USER", "The user id"}} + details,
        [](const Session& session) {
          stack_client(session).user_add(account_given(session), password_if_asked(session));
          report_done(session);
        }},
       {"gridauth usermod", "Change an account", "gaards gridauth usermod ada status=suspended",
        user + details,
        [](const Session& session) {
          const auto account = account_given(session);
          const auto password = password_if_asked(session);
          stack_client(session).user_mod(account, password);
          report_done(session);
          if (password) command::warn(advice_after_new_password(account.user_id));
          if (std::ranges::count(account.details, "status", &sso::Detail::name) > 0)
            warn_of_unadministered_services(session);
        }},
       {"gridauth userdel", "Remove an account, and revoke its certificates",
        "gaards gridauth userdel ada", user,
        [](const Session& session) {
          report_done(session, stack_client(session).user_del(session.given.text("USER")));
        }},
       {"gridauth groupadd", "Make a group", "gaards gridauth groupadd staff", group,
        [](const Session& session) {
          stack_client(session).group_add(session.given.text("GROUP"));
          report_done(session);
        }},
       {"gridauth groupmod", "Add a user to a group, or delete her from it",
        "gaards gridauth groupmod staff add ada",
        group + Options{{"ACTION", "add or delete"}} + user,
        [](const Session& session) {
          const auto& given = session.given;
          report_done(session,
                      stack_client(session).group_mod(
                          given.text("GROUP"), given.choice<sso::GroupAction>("ACTION").value(),
                          given.text("USER")));
        }},
       {"gridauth groupdel", "Delete a group", "gaards gridauth groupdel staff", group,
        [](const Session& session) {
          report_done(session, stack_client(session).group_del(session.given.text("GROUP")));
        }},
       {"gridauth status",
        "Show the plugins, the number of sessions, and what waits for a retry",
        "gaards gridauth status",
        {},
        [](const Session& session) {
          const auto status = stack_client(session).status();
          session.out.record({{"plugins", status.plugins},
                              {"sessions", status.sessions},
                              {"retries", retry_lines(status.retries)}});
        }},
       {"gridauth list",
        "List the active accounts",
        "gaards gridauth list",
        {},
        list_portal_accounts}});
}

}  // namespace gaards::cli
