#include <algorithm>

#include "clients/cli/session.hpp"
#include "clients/cli/standing.hpp"
#include "clients/dorian/client.hpp"
#include "gsi/base/files.hpp"
#include "gsi/x509/bundle.hpp"
#include "gsi/x509/issue.hpp"
#include "gsi/x509/proxy.hpp"

// Grid accounts, their certificates, and the federation's administrators.
namespace gaards::cli {
namespace {

using dorian::AccountStatus;

dorian::Client as_dorian_admin(const Session& session) {
  return {session.url(), session.identified()};
}

GridIdentity identity_given(const Session& session) {
  return GridIdentity(session.given.text("IDENTITY"));
}

dorian::GridUser grid_user_named(dorian::Client& dorian, const GridIdentity& identity) {
  const auto users = dorian.find_grid_users({.identity = identity});
  const auto found = std::ranges::find(users, identity, &dorian::GridUser::identity);
  if (found == users.end())
    throw Error("there is no grid user {}; give the whole identity, as in: gaards grid-user list",
                quote(identity.str()));
  return *found;
}

/// caGrid's filters match field by field, and cannot say "in any".
template <class User>
void keep_matching(std::vector<User>& users, const std::string& text) {
  std::erase_if(users, [&](const User& user) {
    return !matches_like(user.identity.str(), text) && !matches_like(full_name(user), text) &&
           !matches_like(user.email, text);
  });
}

void list_grid_users(const Session& session) {
  auto dorian = as_dorian_admin(session);
  constexpr auto statuses = names("Active", "Suspended", "Pending", "Rejected", "Expired");
  const auto wanted = session.given.maybe("--status");
  auto users = dorian.find_grid_users({.email = session.given.text("--email")});
  keep_matching(users, session.given.text("TEXT"));
  const auto expired =
      unless_missing([&] { return dorian.expired_users(); }).value_or(std::vector<GridIdentity>());
  const auto status_of = [&](const dorian::GridUser& user) {
    return std::ranges::count(expired, user.identity) > 0
               ? "Expired"
               : name_of(user.status.value_or(AccountStatus::pending));
  };
  if (wanted)
    std::erase_if(users, [&, name = statuses.at(index_of_name(statuses, *wanted))](
                             const auto& user) { return status_of(user) != name; });
  session.out.table(users, [&](const dorian::GridUser& user) -> Row {
    return {{"identity", user.identity},
            {"status", status_of(user)},
            {"name", full_name(user)},
            {"email", user.email}};
  });
}

void search_grid_users(const Session& session) {
  const auto& given = session.given;
  const dorian::UserSummary criteria{
      {}, given.text("--first-name"), given.text("--last-name"), given.text("--email")};
  auto users = dorian::Client(session.url(), session.as_available()).search_users(criteria);
  keep_matching(users, given.text("TEXT"));
  session.out.table(users, [](const auto& user) -> Row {
    return {{"identity", user.identity}, {"name", full_name(user)}, {"email", user.email}};
  });
}

auto set_grid_status(AccountStatus status) {
  return [status](const Session& session) {
    auto dorian = as_dorian_admin(session);
    auto user = grid_user_named(dorian, identity_given(session));
    user.status = status;
    dorian.update_grid_user(user);
    session.out.done(fmt::format("{} is now {}.", user.identity.str(), name_of(status)),
                     {{"identity", user.identity}, {"status", status}});
    if (status == AccountStatus::suspended) warn_of_unadministered_services(session);
  };
}

void renew_grid_user(const Session& session) {
  as_dorian_admin(session).renew_grid_user(identity_given(session));
  session.out.done("She has a new long-term credential.");
}

void revoke_all_of_grid_user(const Session& session) {
  report_revoked(session, "",
                 as_dorian_admin(session).revoke_grid_user_credentials(identity_given(session)));
}

void remove_grid_user(const Session& session) {
  auto dorian = as_dorian_admin(session);
  dorian.remove_grid_user(grid_user_named(dorian, identity_given(session)));
  session.out.done("The grid account is removed, and its certificates and hosts are revoked.");
}

void list_admins(const Session& session) {
  std::vector<Row> rows;
  for (const auto& identity : as_dorian_admin(session).admins())
    rows.push_back({{"identity", identity}});
  print_with_states(session, std::move(rows), "identity");
}

void add_admin(const Session& session) {
  as_dorian_admin(session).add_admin(identity_given(session));
  session.out.done("She is an administrator of the federation.");
}

void remove_admin(const Session& session) {
  auto dorian = as_dorian_admin(session);
  const auto identity = identity_given(session);
  if (std::ranges::count(dorian.admins(), identity) == 0)
    throw Error("{} is no administrator; see: gaards admin list", quote(identity.str()));
  dorian.remove_admin(identity);
  session.out.done("She is no longer an administrator of the federation.");
}

void list_user_certificates(const Session& session) {
  const auto& given = session.given;
  dorian::UserCertificateFilter filter{.status =
                                           given.choice<dorian::CertificateStatus>("--status")};
  if (given.has("IDENTITY")) filter.identity = identity_given(session);
  if (const auto now = system_clock().now(); !given.has("--all")) filter.valid_during = {now, now};
  session.out.table(as_dorian_admin(session).find_user_certificates(filter),
                    [](const auto& record) -> Row {
                      return {{"serial", std::to_string(record.serial)},
                              {"status", record.status},
                              {"expires", x509::Certificate::parse(record.certificate).not_after()},
                              {"identity", record.identity},
                              {"notes", record.notes}};
                    });
}

void show_user_certificate(const Session& session) {
  const auto found =
      as_dorian_admin(session).find_user_certificates({.serial = session.given.number("SERIAL")});
  if (found.empty()) throw Error("there is no such certificate; see: gaards cert list --all");
  session.out.file("certificate", found.front().certificate);
}

void note_user_certificate(const Session& session) {
  as_dorian_admin(session).update_user_certificate(
      {session.given.number("SERIAL").value_or(0), std::nullopt, session.given.maybe("--notes")});
  session.out.done("The notes are changed.");
}

/// A proxy's file stands for the certificate behind it.
x509::Certificate certificate_to_revoke(const Session& session, const std::string& path) {
  const auto chain = x509::leaf_first(x509::Bundle::read(path, session.passphrase()).certificates);
  const auto found =
      std::ranges::find_if(chain, [](const auto& each) { return !x509::read_proxy_info(each); });
  if (found == chain.end()) throw Error("{}: no certificate was found, other than proxies", path);
  return *found;
}

void revoke_certificate(const Session& session) {
  const auto given = session.given.text("CERTIFICATE");
  dorian::RevocationRequest request{.notes = session.given.maybe("--notes")};
  if (given == "-" || (!parse_integer(given) && file_exists(given))) {
    request.certificate = certificate_to_revoke(session, given).pem();
  } else {
    request.serial =
        in_context("there is no such file", [&] { return x509::decimal_serial(given); });
  }
  auto dorian = as_dorian_admin(session);
  auto revoked = unless_missing([&] { return dorian.revoke_certificate(request); });
  if (!revoked) {
    const auto serial =
        request.serial ? *request.serial : x509::Certificate::parse(*request.certificate).serial();
    dorian.update_user_certificate(
        {parse_integer(serial).value_or(0), dorian::CertificateStatus::compromised, request.notes});
    return session.out.done("The certificate is revoked for good.", {{"serial", serial}});
  }
  session.out.done(revoked->holder
                       ? fmt::format("The certificate {} of {} is revoked for good.",
                                     revoked->serial, revoked->holder->str())
                       : fmt::format("The serial number {} is revoked for good. No certificate on "
                                     "record has it, so check that it is the one you meant.",
                                     revoked->serial),
                   {{"serial", revoked->serial}, {"holder", revoked->holder}});
}

void remove_user_certificate(const Session& session) {
  as_dorian_admin(session).remove_user_certificate(session.given.number("SERIAL").value_or(0));
  session.out.done("The record is removed, and the certificate is revoked.");
}

}  // namespace

void add_grid_user_commands(Commands& commands) {
  const Options identity{{"IDENTITY", person_help, a_person}};
  const Options serial{{"SERIAL", "The serial number, in decimal"}};
  const Options text{{"[TEXT]", "Part of an identity, a name or an e-mail address"},
                     {"--email TEXT", "Part of an e-mail address"}};
  const std::string ada = " /O=Grid/OU=Campus/CN=ada";
  commands.insert(
      commands.end(),
      {{"grid-user", "Administer grid accounts, from any identity provider",
        "gaards grid-user list --status Pending"},
       {"grid-user list", "List grid accounts", "gaards grid-user list OU=Campus --status Expired",
        text + Options{{"--status STATUS", "Pending, Active, Suspended, Rejected or Expired"}},
        list_grid_users},
       {"grid-user search", "Look up active users, where the search policy lets you",
        "gaards grid-user search --first-name Ada",
        text + Options{{"--first-name TEXT", "Part of a first name"},
                       {"--last-name TEXT", "Part of a last name"}},
        search_grid_users},
       {"grid-user approve", "Approve a pending account", "gaards grid-user approve" + ada,
        identity, set_grid_status(AccountStatus::active)},
       {"grid-user reject", "Reject a pending account, for good", "gaards grid-user reject" + ada,
        identity, set_grid_status(AccountStatus::rejected)},
       {"grid-user suspend", "Revoke her certificates and hosts until she is reinstated",
        "gaards grid-user suspend" + ada, identity, set_grid_status(AccountStatus::suspended)},
       {"grid-user reinstate", "End a suspension", "gaards grid-user reinstate" + ada, identity,
        set_grid_status(AccountStatus::active)},
       {"grid-user renew", "Replace her long-term credential", "gaards grid-user renew" + ada,
        identity, renew_grid_user},
       {"grid-user revoke-all",
        "End her certificates, sessions, delegations and grants. She can log in again",
        "gaards grid-user revoke-all" + ada, identity, revoke_all_of_grid_user},
       {"grid-user remove", "Remove an account for good. Its identity is not given out again",
        "gaards grid-user remove" + ada, identity, remove_grid_user},
       {"admin", "Administer the federation's administrators", "gaards admin add" + ada},
       {"admin list", "List them", "gaards admin list", {}, list_admins},
       {"admin add", "Appoint a grid user", "gaards admin add" + ada, identity, add_admin},
       {"admin remove", "Dismiss one", "gaards admin remove" + ada, identity, remove_admin},
       {"cert", "Administer the certificates issued to users", "gaards cert list" + ada},
       {"cert list",
        "List those that are within their dates",
        "gaards cert list --all" + ada,
        {{"[IDENTITY]", "Only hers", a_person},
         {"--status STATUS", "OK or Compromised"},
         {"--all", "Expired ones too"}},
        list_user_certificates},
       {"cert show", "Print one in PEM", "gaards cert show 4711", serial, show_user_certificate},
       {"cert revoke",
        "Revoke any certificate of this server's CA for good, also one without a record",
        "gaards cert revoke 4711 --notes 'Laptop lost'\ngaards cert revoke usercert.pem",
        {{"CERTIFICATE", "Its file, or its serial number in decimal, or in hex after 0x"},
         {"--notes TEXT", "Why"}},
        revoke_certificate},
       {"cert note", "Change the notes on one",
        "gaards cert note 4711 --notes 'Used by the portal'",
        serial + Options{{"!--notes TEXT", "The notes"}}, note_user_certificate},
       {"cert remove", "Revoke one and delete its record", "gaards cert remove 4711", serial,
        remove_user_certificate}});
}

}  // namespace gaards::cli
