// A group's members to and from CSV.
#include <algorithm>

#include "model/common/spreadsheet.hpp"
#include "model/people/naming.hpp"
#include "model/people/sheets.hpp"
#include "services/console/folders.hpp"
#include "services/core/identity/finding.hpp"
#include "services/grouper/groups.hpp"
#include "services/grouper/import.hpp"
#include "services/grouper/pages.hpp"
#include "services/people/lookup.hpp"

namespace gaards::console {
namespace {

constexpr std::string_view csv_type = "text/csv; charset=utf-8";

std::string members_as_csv(PageRequest& request) {
  Sheet sheet{{"subject", "starts", "ends", "name", "email", "state"}};
  const auto date = [](const std::optional<Time>& time) {
    return time ? format_date_time(*time) : "";
  };
  for (grouper::PageRequest wanted{.limit = grouper::largest_page};;) {
    wanted.after = request.with.grouper->ask(request.caller, [&](grouper::View& view) {
      const auto page = list_members(view, grouper::GroupName(request.asked("name")),
                                     grouper::MemberFilter::immediate, wanted);
      for (const auto& each : page.entries) {
        auto person = identity::describe_holder(request.with.dorian.core, view.reader,
                                                GridIdentity(each.name));
        if (!request.is(Need::sees_details)) person = {person.identity, person.state};
        sheet.push_back({each.name, date(each.term.starts), date(each.term.ends), person.name,
                         person.address, std::string(person.state ? name_of(*person.state) : "")});
      }
      return page.next;
    });
    if (!wanted.after) return write_sheet(sheet);
  }
}

grouper::ImportPart import_given(PageRequest& request) {
  const auto bytes = request.upload("sheet");
  grouper::MemberSheet sheet;
  request.at("sheet", [&] {
    sheet = grouper::parse_member_sheet(
        bytes, {request.text("encoding"), request.choice<grouper::DateOrder>("dates")});
    const auto find = [&](const std::vector<std::string>& names) {
      return people::find(request.with.people, request.caller, names, true);
    };
    const auto group = [&](const std::string& name) {
      return grouper::Subject(
          request.with.grouper->ask(request.caller, grouper::get_group, grouper::GroupName(name))
              .uuid);
    };
    for (const auto& each : people::resolve_sheet(sheet, {find, group}))
      request.warnings += "\n" + each;
  });
  if (!sheet.ignored_columns.empty())
    request.warnings += "\nIgnored columns: " + join(sheet.ignored_columns, ", ");
  const int total = static_cast<int>(sheet.rows.size());
  return {grouper::GroupName(request.asked("name")),
          {random_uuid(), std::move(sheet.rows), total},
          request.posted.has("replace")};
}

std::string preview_members(PageRequest& request) {
  using enum grouper::ImportEffect;
  constexpr std::size_t most_named = 50;
  const auto changes = preview_import(*request.with.grouper, request.caller, import_given(request));
  std::string text = "Nothing is changed yet. This is what the sheet will do.\n";
  for (const auto& [effect, word] :
       {std::pair(add, "Added"), {change, "With new dates"}, {remove, "Removed"}}) {
    const auto count = std::ranges::count(changes, effect, &grouper::ImportChange::effect);
    text += fmt::format("\n{}: {}\n", word, count);
    for (std::size_t named = 0; const auto& each : changes) {
      if (each.effect == effect && ++named <= most_named) text += each.name + "\n";
    }
    if (std::cmp_greater(count, most_named)) text += "and more\n";
  }
  return text + request.warnings;
}

}  // namespace

Html sheets_section(PageRequest& request, bool may_import) {
  auto body =
      html(
          R"(<form action="{}">{}<button class="plain" name="export" value="members">Export the members</button></form><br>)",
          {address_of("group"), container::hidden("name", request.asked("name"))}) +
      request.search({{"day", "Who had access on this day, and why (UTC)", Field::Kind::date}},
                     "Export the report");
  if (may_import) {
    body += request.drawer(
        "Import members", "import",
        {{.name = "sheet",
          .label = "CSV file",
          .kind = Field::Kind::file,
          .hint = "With a column such as E-mail, Username or subject",
          .blamed_for = {"*"}},
         encoding_field,
         {.name = "dates",
          .label = "Dates like 01/02/2030",
          .kind = Field::Kind::choice,
          .choices = {{"unknown", "There are none"}, {"dmy", "Day first"}, {"mdy", "Month first"}}},
         {"replace", "Remove the members who are not in it", Field::Kind::box}},
        "Show what it will do");
  }
  return section("Spreadsheets", body);
}

void offer_sheet(PageRequest& request) {
  if (!request.asked("export").empty())
    return request.offer_file("members.csv", csv_type, members_as_csv(request));
  if (request.asked("day").empty()) return;
  const auto day = std::chrono::floor<std::chrono::days>(request.date("day").value_or(Time()));
  request.offer_file(fmt::format("access-{}.csv", format_time(day).substr(0, 10)), csv_type,
                     people::write_access_report(people::access_report(
                         request.with.people, request.caller, request.asked("name"), day)));
}

Action import_members_action() {
  return {"import",
          [](PageRequest& request) {
            const auto counts = request.with.grouper->change(
                request.caller, grouper::import_members, import_given(request));
            return fmt::format("Imported: {} added, {} changed, {} removed.", counts.added,
                               counts.changed, counts.removed);
          },
          preview_members};
}

}  // namespace gaards::console
