#include "model/people/sheets.hpp"

#include <algorithm>
#include <map>

#include "gsi/base/text.hpp"
#include "model/common/spreadsheet.hpp"
#include "model/people/naming.hpp"

namespace gaards::people {
namespace {

using AccountColumns = std::map<PersonColumn, std::size_t>;

bool is_account_header(const SheetRow& row) {
  return !holds_address(row) && std::ranges::any_of(row, [](const std::string& title) {
    return person_column(title) == PersonColumn::email;
  });
}

AccountColumns account_columns(const SheetRow& header, std::vector<std::string>& ignored) {
  using enum PersonColumn;
  AccountColumns columns;
  for (std::size_t i = 0; i < header.size(); ++i) {
    const auto meaning = person_column(header[i]);
    if (!meaning) {
      if (!header[i].empty()) ignored.push_back(header[i]);
    } else if (const auto [other, is_new] = columns.emplace(*meaning, i); !is_new) {
      throw Error("the header has both {} and {}; keep one", quote(header[other->second]),
                  quote(header[i]));
    }
  }
  if (!columns.contains(first_name) || !columns.contains(last_name))
    throw Error("the header needs the columns 'First name' and 'Last name'");
  return columns;
}

Account account_in(const SheetRow& row, const AccountColumns& columns) {
  using enum PersonColumn;
  const auto cell = [&](PersonColumn meaning) {
    const auto found = columns.find(meaning);
    return found == columns.end() || found->second >= row.size() ? "" : row[found->second];
  };
  for (const auto& [meaning, column] : columns) {
    if (has_controls(cell(meaning)))
      throw Error("a cell holds a line break or another control character");
  }
  Account account{columns.contains(user_id) ? cell(user_id) : lower_ascii(cell(email)),
                  {cell(email),
                   cell(first_name),
                   cell(last_name),
                   cell(organization),
                   cell(address),
                   {},
                   cell(city),
                   {},
                   cell(zipcode),
                   {},
                   cell(phone)}};
  if (!cell(country).empty()) account.contact.country = upper_ascii(cell(country));
  return account;
}

}  // namespace

AccountSheet parse_account_sheet(std::string_view bytes, const std::string& encoding) {
  const auto [rows, lines] = read_numbered_sheet(bytes, encoding, is_account_header);
  const auto header = std::ranges::find_if(rows, is_account_header);
  if (header == rows.end())
    throw Error("there is no header with the columns 'E-mail', 'First name' and 'Last name'");
  AccountSheet sheet;
  const auto columns = account_columns(*header, sheet.ignored_columns);
  LineProblems problems;
  for (auto row = header + 1; row != rows.end(); ++row) {
    if (std::ranges::all_of(*row, is_blank) || *row == *header) continue;
    const int line = lines[row - rows.begin()];
    problems.check(line, [&] {
      require_width(*row, header->size());
      sheet.accounts.push_back(account_in(*row, columns));
      sheet.accounts.back().line = line;
    });
  }
  problems.raise();
  return sheet;
}

std::string write_access_report(const std::vector<Access>& report) {
  Sheet sheet{{"identity", "name", "email", "state now", "from", "until", "reason"}};
  for (const auto& [person, from, until, reason] : report) {
    sheet.push_back({person.identity.str(), person.name, person.address,
                     std::string(state_of(person)), format_time(from), format_time(until), reason});
  }
  return write_sheet(sheet);
}

}  // namespace gaards::people
