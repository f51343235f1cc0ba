#include <algorithm>

#include "clients/cli/session.hpp"
#include "clients/cli/standing.hpp"
#include "clients/dorian/client.hpp"
#include "clients/people/client.hpp"
#include "gsi/base/files.hpp"
#include "model/people/sheets.hpp"

// The accounts of Dorian's own identity provider.
namespace gaards::cli {
namespace {

using dorian::AccountStatus;

Options contact_options(const std::string& mark) {
  return {{mark + "--email ADDRESS", "E-mail address"},
          {mark + "--first-name NAME", "First name"},
          {mark + "--last-name NAME", "Last name"},
          {"--organization NAME", "Institution"},
          {"--address LINE", "Street address"},
          {"--address2 LINE", "Its second line"},
          {"--city NAME", "City"},
          {"--state CODE", "In the US, the state's two letters"},
          {"--zip CODE", "Postal code"},
          {"--country CODE", "Two capital letters, such as US"},
          {"--phone NUMBER", "Phone number"}};
}

dorian::Contact contact_given(const Arguments& given) {
  const bool is_abroad = given.text("--country", "US") != "US";
  return {given.text("--email"),
          given.text("--first-name"),
          given.text("--last-name"),
          given.text("--organization"),
          given.text("--address"),
          given.maybe("--address2"),
          given.text("--city"),
          is_abroad ? given.text("--state", "Outside_US") : given.maybe("--state"),
          given.text("--zip"),
          given.maybe("--country"),
          given.text("--phone")};
}

Row profile_row(const std::string& user_id, const dorian::Contact& c) {
  return {{"user_id", user_id},
          {"first_name", c.first_name},
          {"last_name", c.last_name},
          {"email", c.email},
          {"organization", c.organization},
          {"address", c.address},
          {"address2", c.address2},
          {"city", c.city},
          {"state", c.state},
          {"zip", c.zipcode},
          {"country", c.country},
          {"phone", c.phone}};
}

dorian::LocalUser local_user_named(dorian::Client& dorian, const std::string& user_id) {
  for (auto& user : dorian.find_local_users({.user_id = user_id})) {
    if (fold(user.user_id) == fold(user_id)) return std::move(user);
  }
  throw Error("there is no local account {}; see: gaards user list", quote(user_id));
}

void register_account(const Session& session) {
  const auto& given = session.given;
  const dorian::Application application{given.text("USER"), contact_given(given),
                                        session.with_new_password().back()};
  const auto invitation = given.has("--invitation")
                              ? std::optional(read_link(given.text("--invitation")))
                              : std::nullopt;
  const auto is_given = [&](const char* name) { return given.has(name); };
  // With all that caGrid's own operation demands, any Dorian will do.
  const bool is_whole = std::ranges::all_of(
      std::array{"--organization", "--address", "--city", "--zip", "--country", "--phone"},
      is_given);
  session.out.done(
      is_whole && !invitation
          ? dorian::Client(session.url(), session.anonymous()).register_user(application)
          : people::Client(session.origin(), session.anonymous())
                .register_account({application.user_id, application.contact}, application.password,
                                  invitation));
}

void add_local_user(const Session& session) {
  const auto& given = session.given;
  const people::Account account{given.text("USER"), contact_given(given)};
  const auto password = given.has("--password-stdin") || given.has("--ask-password")
                            ? std::optional(session.with_new_password().back())
                            : std::nullopt;
  people::Client client(session.origin(), session.identified());
  const bool is_mailed = client.add_account(account, password);
  const auto made = client.find({account.user_id, account.contact.email});
  GridIdentity identity;
  for (const auto& match : made) {
    for (const auto& person : match.people) {
      if (person.logins.at(0).is_local && person.logins.at(0).user_id == account.user_id)
        identity = person.identity;
    }
  }
  const auto next = password    ? ""
                    : is_mailed ? fmt::format(" A link to set her password is on its way to {}.",
                                              account.contact.email)
                                : fmt::format(
                                      " This server sends no mail, so give her a password with: "
                                      "gaards user update {} --new-password",
                                      account.user_id);
  session.out.done(fmt::format("Made the account of {}.{}", identity.str(), next),
                   {{"user_id", account.user_id}, {"identity", identity}, {"mailed", is_mailed}});
  if (made.back().people.size() > 1)
    command::warn(fmt::format("Another person has the address {} too, so it names neither.",
                              account.contact.email));
}

void import_local_users(const Session& session) {
  const auto& given = session.given;
  const auto path = given.text("FILE");
  const auto bytes = read_file(path, std::size_t{256} << 20);
  const auto [accounts, ignored] = in_context(
      path, [&] { return people::parse_account_sheet(bytes, given.text("--encoding")); });
  for (const auto& title : ignored)
    command::warn(fmt::format("The column {} is ignored.", quote(title)));
  const people::ImportOptions options{given.has("--dry-run"), given.has("--no-mail")};
  const auto done = people::Client(session.origin(), session.identified())
                        .import_accounts(accounts, options, progress_of(accounts.size()));
  if (options.is_dry_run) {
    session.out.table(accounts, [](const people::Account& each) {
      return profile_row(each.user_id, each.contact);
    });
    return command::warn(
        fmt::format("This was a dry run: {} accounts would be made, and {} mailed a link.",
                    done.added, done.mailed));
  }
  session.out.done(
      fmt::format("Made {} accounts. {}", done.added,
                  done.mailed == done.added ? "Each is mailed a link to set her password."
                                            : "No link is mailed, so they have no password yet; "
                                              "see: gaards user send-link --help"),
      {{"added", done.added}, {"mailed", done.mailed}, {"ignored_columns", ignored}});
}

void change_own_password(const Session& session) {
  const auto secrets = session.with_new_password({"Present password"});
  dorian::Client(session.url(), session.anonymous())
      .change_password({session.given.text("USER"), secrets.front()}, secrets.back());
  session.out.done("The password is changed.");
}

void show_or_change_profile(const Session& session) {
  dorian::Client dorian(session.url(), session.identified());
  auto profile = dorian.account_profile();
  const auto is_given = [&](const command::Option& option) {
    return session.given.has(std::string(split(option.synopsis, ' ').front()));
  };
  if (std::ranges::any_of(contact_options(""), is_given)) {
    dorian.update_account_profile({profile.user_id, contact_given(session.given)});
    profile = dorian.account_profile();
  }
  if (const auto own = unless_missing([&] { return dorian.own_account(); }))
    profile.contact = own->contact;
  session.out.record(profile_row(profile.user_id, profile.contact));
}

/// By user id. An applicant has none yet.
std::map<std::string, GridIdentity> local_identities(const Session& session,
                                                     const std::vector<dorian::LocalUser>& users) {
  std::vector<std::string> names(users.size());
  std::ranges::transform(users, names.begin(), &dorian::LocalUser::user_id);
  std::map<std::string, GridIdentity> identities;
  const auto matches = unless_missing(
      [&] { return people::Client(session.origin(), session.identified()).find(names); });
  for (const auto& match : matches.value_or(std::vector<people::Match>())) {
    for (const auto& person : match.people) {
      for (const auto& login : person.logins) {
        if (login.is_local) identities[login.user_id] = person.identity;
      }
    }
  }
  return identities;
}

void list_local_users(const Session& session) {
  const auto& given = session.given;
  auto users =
      dorian::Client(session.url(), session.identified())
          .find_local_users(
              {"", {.email = given.text("--email")}, given.choice<AccountStatus>("--status"), {}});
  const auto name_of_user = [](const dorian::LocalUser& user) { return full_name(user.contact); };
  // caGrid's filters match field by field, and cannot say "in any".
  std::erase_if(users, [&, text = given.text("TEXT")](const dorian::LocalUser& user) {
    return !matches_like(user.user_id, text) && !matches_like(name_of_user(user), text) &&
           !matches_like(user.contact.email, text);
  });
  const auto identities = local_identities(session, users);
  session.out.table(users, [&](const dorian::LocalUser& user) -> Row {
    const auto identity = identities.find(user.user_id);
    return {{"user_id", user.user_id},
            {"status", user.status},
            {"role", user.role},
            {"password", user.security.status},
            {"name", name_of_user(user)},
            {"email", user.contact.email},
            {"identity",
             identity == identities.end() ? command::Value() : command::Value(identity->second)}};
  });
}

void show_local_user(const Session& session) {
  dorian::Client dorian(session.url(), session.identified());
  auto user = local_user_named(dorian, session.given.text("USER"));
  const auto accounts = unless_missing([&] { return dorian.find_accounts({user.user_id}); });
  for (const auto& account : accounts.value_or(std::vector<dorian::Account>())) {
    if (account.user_id == user.user_id) user.contact = account.contact;
  }
  auto row = profile_row(user.user_id, user.contact);
  row.insert(row.end(), {{"status", user.status},
                         {"role", user.role},
                         {"password", user.security.status},
                         {"failed_logins", user.security.total_failures},
                         {"locked_until", user.security.locked_until}});
  session.out.record(row);
}

/// Her certificates hang on her grid account, so suspending only the local one would revoke none.
void carry_over_to_grid_account(dorian::Client& dorian, const std::string& user_id,
                                AccountStatus status) {
  constexpr std::int64_t dorians_own_idp = 1;
  const auto from =
      status == AccountStatus::active ? AccountStatus::suspended : AccountStatus::active;
  in_context("the local account is changed, but not the grid account", [&] {
    for (auto& user :
         dorian.find_grid_users({.idp_id = dorians_own_idp, .user_id = user_id, .status = from})) {
      user.status = status;
      if (fold(user.user_id) == fold(user_id)) dorian.update_grid_user(user);
    }
  });
}

auto set_local_status(AccountStatus status, bool also_on_grid) {
  return [=](const Session& session) {
    const auto user_id = session.given.text("USER");
    dorian::Client dorian(session.url(), session.identified());
    dorian.update_local_user({.user_id = user_id, .status = status});
    if (also_on_grid) carry_over_to_grid_account(dorian, user_id, status);
    session.out.done(fmt::format("{} is now {}.", user_id, name_of(status)),
                     {{"user_id", user_id}, {"status", status}});
    if (status == AccountStatus::suspended) warn_of_unadministered_services(session);
  };
}

void update_local_user(const Session& session) {
  const auto& given = session.given;
  dorian::LocalUser user{
      given.text("USER"), contact_given(given), {}, given.choice<dorian::LocalRole>("--role")};
  if (given.has("--new-password")) user.password = session.with_new_password().back();
  dorian::Client dorian(session.url(), session.identified());
  dorian.update_local_user(user);
  const auto done = fmt::format("{} is updated.", user.user_id);
  // After the password, or a thief could log in again in between.
  if (given.has("--revoke-all"))
    return report_revoked(session, done + " ", dorian.revoke_local_user_credentials(user.user_id));
  session.out.done(user.password ? done + " " + advice_after_new_password(user.user_id) : done);
}

void unlock_local_user(const Session& session) {
  dorian::Client(session.url(), session.identified()).unlock_local_user(session.given.text("USER"));
  session.out.done("Unlocked.");
}

void remove_local_user(const Session& session) {
  dorian::Client dorian(session.url(), session.identified());
  dorian.remove_local_user(local_user_named(dorian, session.given.text("USER")).user_id);
  session.out.done("The account is removed, and its certificates are revoked.");
}

}  // namespace

void add_account_commands(Commands& commands) {
  const Options user_id{{"USER", "The user id"}};
  const Options user{{"USER", person_help, a_local_user}};
  commands.insert(
      commands.end(),
      {{"register", "Apply for an account at Dorian's own identity provider",
        "gaards register ada --email ada@example.org --first-name Ada --last-name Example",
        user_id + contact_options("!") + password_option +
            Options{
                {"--invitation FILE", "Holds the link of an invitation, to join its group too"}},
        register_account},
       {"passwd", "Change your password", "gaards passwd ada", user_id + password_option,
        change_own_password},
       {"profile", "Show your contact details, or change them where that is allowed",
        "gaards profile --phone '0113 496 0001'", contact_options(""), show_or_change_profile},
       {"user", "Administer the accounts of Dorian's own identity provider",
        "gaards user list --status Pending\ngaards user approve ada"},
       {"user add", "Make an active account. Without a password, she is mailed a link to set one",
        "gaards user add ada --email ada@example.org --first-name Ada --last-name Example",
        user_id + contact_options("!") + password_option +
            Options{{"--ask-password", "Ask for a password to set"}},
        add_local_user},
       {"user import",
        "Make accounts from CSV with the columns Username, E-mail, First name and Last name: all "
        "or none",
        "gaards user import staff.csv --dry-run",
        {{"FILE", "The file; - for standard input"},
         {"--encoding NAME", "For a file that is not Unicode, such as windows-1252"},
         {"--no-mail", "Mail nobody a link"},
         {"--dry-run", "Check every row, and show the accounts"}},
        import_local_users},
       {"user send-link",
        "Mail her a link to set her password. This needs the settings under [sso.mail]",
        "gaards user send-link ada", user,
        [](const Session& session) {
          people::Client(session.origin(), session.identified())
              .send_password_link(session.given.text("USER"));
          session.out.done("A link is on its way to her address.");
        }},
       {"user list",
        "List accounts",
        "gaards user list --status Pending",
        {{"[TEXT]", "Part of a user id, a name or an e-mail address"},
         {"--email TEXT", "Part of an e-mail address"},
         {"--status STATUS", "Pending, Active, Suspended or Rejected"}},
        list_local_users},
       {"user show", "Show an account", "gaards user show ada", user, show_local_user},
       {"user approve", "Approve an application", "gaards user approve ada", user,
        set_local_status(AccountStatus::active, false)},
       {"user reject", "Reject an application", "gaards user reject ada", user,
        set_local_status(AccountStatus::rejected, false)},
       {"user suspend", "Stop her logging in, and revoke her certificates until she is reinstated",
        "gaards user suspend ada", user, set_local_status(AccountStatus::suspended, true)},
       {"user reinstate", "End a suspension", "gaards user reinstate ada", user,
        set_local_status(AccountStatus::active, true)},
       {"user update", "Change an account's details, role or password",
        "gaards user update ada --role Administrator\ngaards user update ada --new-password "
        "--revoke-all",
        user + contact_options("") + password_option +
            Options{{"--role ROLE", "Administrator or Non_Administrator"},
                    {"--new-password", "Ask for a new password"},
                    {"--revoke-all",
                     "End her certificates, sessions, delegations and grants, as after a theft"}},
        update_local_user},
       {"user unlock", "End the lock after failed logins", "gaards user unlock ada", user,
        unlock_local_user},
       {"user remove", "Remove an account for good. Its user id is not given out again",
        "gaards user remove ada", user, remove_local_user}});
}

}  // namespace gaards::cli
