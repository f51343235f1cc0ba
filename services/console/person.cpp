// One page for a person, whatever she logs in with.
#include "model/people/naming.hpp"
#include "services/console/screens.hpp"
#include "services/people/lookup.hpp"

namespace gaards::console {
namespace {

Html facts_section(const std::vector<Notice>& facts, std::string_view kind, std::string_view title,
                   const std::vector<std::string_view>& headings) {
  Rows rows;
  for (const auto& each : facts) {
    if (each.kind == kind)
      rows.push_back(
          {kind == "group" ? link("group", {{"name", each.name}}, each.name) : Html(each.name),
           when(each.time), each.detail});
  }
  return section(title, table(headings, rows, "There are none that you may see."));
}

Html show_overview(PageRequest& request, const people::Overview& found) {
  const auto& [person, all] = found;
  const auto& identity = person.identity.str();
  request.title = person.name;
  Html pages;
  if (person.logins.front().is_local && request.is(Need::accounts_admin))
    pages += link("account", {{"id", person.logins.front().user_id}}, "Her account");
  if (request.is(Need::federation_admin))
    pages += link("users", {{"q", identity}}, "Her grid account") +
             link("certificates", {{"q", identity}}, "All her certificates");
  if (request.is(Need::auditor))
    pages += link("audit", {{"person", identity}}, "All her audit records");
  auto body = section(
      "",
      facts({{"State", badge(people::state_of(person))},
             {"E-mail", person.address + (person.is_address_confirmed ? "" : " (not confirmed)")},
             {"Grid identity", identity}}) +
          html(R"(<nav class="pager" aria-label="Her other pages">{}</nav>)", {pages}));
  body += section("Logins", logins_table(request, person));
  return body + facts_section(all, "group", "Groups", {"Group", "Until", "How"}) +
         facts_section(all, "right", "Rights", {"On", "Until", "What"}) +
         facts_section(all, "credential", "Credentials", {"What", "Ends", "Details"}) +
         facts_section(all, "session", "Sessions", {"Session", "Last used", "Used by"}) +
         facts_section(all, "audit", "Recent audit records", {"Event", "When", "Details"});
}

Html show_person(PageRequest& request) {
  const auto name = request.text("name");
  auto body = request.search({{"name", person_hint}}, "Find");
  if (name.empty()) return section("", body);
  const auto match = people::find(request.with.people, request.caller, {name}, true).front();
  if (match.people.size() == 1)
    return show_overview(request, people::overview(request.with.people, request.caller, name));
  Rows rows;
  for (const auto& each : match.people) rows.push_back({request.who(each)});
  body += table({"Several go by that"}, rows,
                "Nobody goes by that in whole. " + match.warning.value_or(""));
  Html lists;
  if (request.is(Need::accounts_admin))
    lists += link("accounts", {{"q", name}}, "Search the local accounts for it");
  if (request.is(Need::federation_admin))
    lists += link("users", {{"q", name}}, "Search the grid users for it");
  return section("", body + html(R"(<nav class="pager" aria-label="Searches">{}</nav>)", {lists}));
}

}  // namespace

void add_person_screen(const Services& /*with*/, Screens& screens) {
  screens.push_back({"person",
                     "Find a person",
                     "People and hosts",
                     Need::either_admin,
                     show_person,
                     {unlink_action()}});
}

}  // namespace gaards::console
