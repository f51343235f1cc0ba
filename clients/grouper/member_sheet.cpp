#include "clients/grouper/member_sheet.hpp"

#include <algorithm>
#include <array>

#include "clients/grouper/sheet_dates.hpp"
#include "clients/spreadsheet.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::grouper {
namespace {

constexpr auto subject_titles = names("subject", "identity", "grid identity", "member", "dn");
constexpr auto start_titles = names("starts", "start", "start date", "from");
constexpr auto end_titles = names("ends", "end", "end date", "until", "expires");
constexpr auto nowhere = std::string::npos;

struct Columns {
  std::size_t subject = 0;
  std::size_t starts = 1;
  std::size_t ends = 2;
  std::size_t first_row = 0;
  std::size_t width = 3;
};

std::size_t column_titled(const SheetRow& row, std::span<const std::string_view> titles) {
  auto found = nowhere;
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (std::ranges::count(titles, fold(replace_all(row[i], "_", " "))) == 0) continue;
    if (found != nowhere)
      throw Error("the header has both {} and {}; keep one", quote(row[found]), quote(row[i]));
    found = i;
  }
  return found;
}

bool is_header(const SheetRow& row) { return column_titled(row, subject_titles) != nowhere; }

Columns find_columns(const Sheet& sheet) {
  const auto header = std::ranges::find_if(sheet, is_header);
  if (header == sheet.end()) return {};
  return {column_titled(*header, subject_titles), column_titled(*header, start_titles),
          column_titled(*header, end_titles), static_cast<std::size_t>(header - sheet.begin()) + 1,
          header->size()};
}

std::optional<Term> read_term(const SheetRow& row, const Columns& columns, DateOrder order) {
  if (std::ranges::all_of(row, is_blank) || is_header(row)) return std::nullopt;
  const auto cell = [&](std::size_t column) { return column < row.size() ? row[column] : ""; };
  for (auto column = columns.width; column < row.size(); ++column) {
    if (!row[column].empty())
      throw Error(
          "it has more cells than there are columns; put a value that holds the separator in "
          "quotes");
  }
  if (cell(columns.subject).empty()) throw Error("the subject is missing");
  return Term{Subject(cell(columns.subject)), read_sheet_date(cell(columns.starts), order),
              read_sheet_date(cell(columns.ends), order)};
}

}  // namespace

std::vector<ImportRow> read_member_sheet(std::string_view bytes, const SheetOptions& options) {
  const auto sheet = read_sheet(bytes, options.encoding, is_header);
  const auto columns = find_columns(sheet);
  std::vector<ImportRow> rows;
  for (auto index = columns.first_row; index < sheet.size(); ++index) {
    const int number = static_cast<int>(index) + 1;
    try {
      if (auto term = read_term(sheet[index], columns, options.date_order))
        rows.push_back({number, std::move(*term)});
    } catch (const Error& error) {
      throw Error("row {}: {}", number, error.what());
    }
  }
  if (rows.empty() && columns.first_row == 0)
    throw Error("there is neither a header with a column 'subject', nor any row");
  return rows;
}

std::string write_member_sheet(const std::vector<MemberEntry>& members) {
  const auto date = [](const std::optional<Time>& time) {
    return !time ? "" : to_millis(*time) % 1000 == 0 ? format_time(*time) : format_date_time(*time);
  };
  Sheet sheet{{"subject", "starts", "ends"}};
  for (const auto& member : members)
    sheet.push_back({member.name, date(member.term.starts), date(member.term.ends)});
  return write_sheet(sheet);
}

std::string grid_map_line(const GridIdentity& identity, const std::string& account) {
  if (account.empty() || account.find_first_of(" \t,\"\\#") != nowhere || has_controls(account)) {
    throw Error("{} cannot be a local account's name", quote(account));
  }
  // Globus's C library knows a byte outside ASCII as \xNN, and reads \\ and \" in this file.
  std::string escaped;
  for (const unsigned char byte : identity.str()) {
    if (byte == '"' || byte == '\\') escaped += '\\';
    escaped += byte < 0x20 || byte >= 0x7F ? fmt::format("\\\\x{:02X}", byte)
                                           : std::string(1, static_cast<char>(byte));
  }
  return fmt::format("\"{}\" {}\n", escaped, account);
}

}  // namespace gaards::grouper
