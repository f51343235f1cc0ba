// One person, as the services together know her.
#include "clients/cli/session.hpp"
#include "clients/people/client.hpp"
#include "model/people/naming.hpp"

namespace gaards::cli {
namespace {

people::Client people_client(const Session& session) {
  return {session.origin(), session.identified()};
}

Row person_row(const people::Person& person) {
  return {{"name", person.name},
          {"email", person.address},
          {"email_confirmed", person.is_address_confirmed},
          {"state", people::state_of(person)},
          {"identity", person.identity}};
}

void find_person(const Session& session) {
  const auto match = people_client(session).find({session.given.text("NAME")}, true).front();
  session.out.table(match.people, person_row);
  if (match.warning) command::warn(*match.warning);
  if (match.people.empty()) throw command::Exit{};
}

void show_person(const Session& session) {
  const auto [person, facts] = people_client(session).overview(session.given.text("PERSON"));
  std::map<std::string, std::vector<std::string>> lines;
  for (const auto& each : person.logins)
    lines["login"].push_back(fmt::format("{} at {}", each.user_id, each.provider));
  for (const auto& each : facts) {
    lines[each.kind].push_back(each.name +
                               (each.time == Time() ? "" : ", " + format_time(each.time)) +
                               (each.detail.empty() ? "" : ": " + each.detail));
  }
  auto row = person_row(person);
  row.push_back({"id", person.id});
  constexpr std::pair<const char*, const char*> parts[] = {
      {"login", "logins"},           {"group", "groups"},     {"right", "rights"},
      {"credential", "credentials"}, {"session", "sessions"}, {"audit", "audit"}};
  for (const auto& [kind, title] : parts) {
    if (session.out.is_json()) {
      row.push_back({title, lines[kind]});
    } else {
      for (const auto& line : lines[kind]) row.push_back({kind, line});
    }
  }
  session.out.record(row);
}

void confirm_own_address(const Session& session) {
  if (const auto file = session.given.maybe("FILE")) {
    people_client(session).confirm_address(read_link(*file));
    return session.out.done("Your address is confirmed, and others can name you by it.");
  }
  people_client(session).request_address_link();
  session.out.done(
      "A link is on its way to your address. Open it, or save it and run: gaards confirm-address "
      "FILE");
}

}  // namespace

void add_people_commands(Commands& commands) {
  commands.insert(
      commands.end(),
      {{"person", "Look people up, whatever they log in with",
        "gaards person show ada@example.org"},
       {"person find",
        "List those who go by a name. Exits 1 if nobody does",
        "gaards person find ada",
        {{"NAME", person_help}},
        find_person},
       {"person show",
        "Show her logins, groups, rights, credentials, sessions and recent audit records",
        "gaards person show ada@example.org",
        {{"PERSON", person_help}},
        show_person},
       {"totals",
        "Count the people, accounts, hosts and groups",
        "gaards totals",
        {},
        [](const Session& session) {
          session.out.table(people_client(session).totals(), [](const people::Total& each) -> Row {
            return {{"what", each.name}, {"count", each.count}};
          });
        }},
       {"confirm-address",
        "Show that your account's e-mail address is yours, by a mailed link",
        "gaards confirm-address\ngaards confirm-address link.txt",
        {{"[FILE]", "Holds the link. Without it, one is sent"}},
        confirm_own_address},
       {"unlink",
        "Part a linked login from its person, and revoke her credentials",
        "gaards unlink /O=Grid/OU=Campus/CN=aexample",
        {{"IDENTITY", "The grid identity that the login has by itself"}},
        [](const Session& session) {
          people_client(session).unlink_login(GridIdentity(session.given.text("IDENTITY")));
          session.out.done("It is unlinked. The person that it belonged to must log in again.");
        }}});
}

}  // namespace gaards::cli
