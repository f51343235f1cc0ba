#include <algorithm>

#include "clients/cli/grouper.hpp"
#include "clients/cli/names.hpp"
#include "gsi/base/files.hpp"
#include "model/people/naming.hpp"

namespace gaards::cli {
namespace {

grouper::MemberSheet member_sheet_given(const Arguments& given) {
  const auto path = given.text("FILE");
  const auto bytes = read_file(path, std::size_t{256} << 20);
  const grouper::SheetOptions options{
      given.text("--encoding"),
      given.choice<grouper::DateOrder>("--date-order").value_or(grouper::DateOrder::unknown),
      given.text("--column")};
  auto sheet = in_context(path, [&] { return grouper::parse_member_sheet(bytes, options); });
  for (const auto& title : sheet.ignored_columns)
    command::warn(fmt::format(
        "The column {} is ignored. Dates are read under titles such as starts and ends.",
        quote(title)));
  return sheet;
}

void find_members(const Session& session, grouper::Client& client, grouper::MemberSheet& sheet) {
  std::size_t count = 0;
  const auto find = [&](const std::vector<std::string>& names) {
    auto matches = look_up(session, names, true);
    if (count += names.size(); sheet.rows.size() > 5000)
      command::warn(fmt::format("Looked up {} names.", count));
    return matches;
  };
  const auto warnings = in_context(session.given.text("FILE"), [&] {
    return people::resolve_sheet(
        sheet, {find, [&](const std::string& name) { return subject_named(client, name); }});
  });
  std::ranges::for_each(warnings, command::warn);
}

Row term_row(const std::string& subject, const grouper::Term& term) {
  return {{"subject", subject}, {"starts", term.starts}, {"ends", term.ends}};
}

void show_changes(const Session& session, const std::vector<grouper::ImportChange>& changes) {
  using grouper::ImportEffect;
  session.out.table(changes, [](const grouper::ImportChange& each) {
    auto row = term_row(each.name, each.term);
    row.push_back({"change", each.effect});
    return row;
  });
  const auto count = [&](ImportEffect effect) {
    return std::ranges::count(changes, effect, &grouper::ImportChange::effect);
  };
  command::warn(fmt::format("This was a dry run: {} would be added, {} changed, {} removed.",
                            count(ImportEffect::add), count(ImportEffect::change),
                            count(ImportEffect::remove)));
}

}  // namespace

void import_members(const Session& session) {
  const auto& given = session.given;
  auto sheet = member_sheet_given(given);
  const auto& rows = sheet.rows;
  const auto show_unchecked = [&](std::string_view why) {
    command::warn(fmt::format("{}, so the rows are only read, and not checked.", why));
    session.out.table(rows,
                      [](const auto& row) { return term_row(row.term.subject.str(), row.term); });
  };
  if (given.has("--dry-run") && !x509::find_user_credential())
    return show_unchecked("You are not logged in");
  grouper::Client client(session.url(), session.identified());
  find_members(session, client, sheet);
  if (given.has("--dry-run")) {
    const auto changes = unless_missing([&] {
      return client.preview_import(group_given(session), rows, given.has("--replace"),
                                   progress_of(rows.size()));
    });
    return changes ? show_changes(session, *changes) : show_unchecked("This server has no preview");
  }
  const auto counts = client.import_members(group_given(session), rows, given.has("--replace"),
                                            progress_of(rows.size()));
  session.out.done(fmt::format("Imported {} rows: {} added, {} changed, {} removed.", rows.size(),
                               counts.added, counts.changed, counts.removed),
                   {{"rows", rows.size()},
                    {"added", counts.added},
                    {"changed", counts.changed},
                    {"removed", counts.removed},
                    {"ignored_columns", sheet.ignored_columns}});
}

}  // namespace gaards::cli
