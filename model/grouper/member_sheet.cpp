#include "model/grouper/member_sheet.hpp"

#include <algorithm>
#include <array>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "model/common/spreadsheet.hpp"
#include "model/grouper/sheet_dates.hpp"

namespace gaards::grouper {
namespace {

constexpr auto nowhere = std::string::npos;

enum class Meaning { none, subject, email, user_id, starts, ends };

/// Its words in lower case, without what stands in brackets: "Valid-Until (UTC)" is "valid until".
std::vector<std::string> words_of_title(const std::string& title) {
  std::string spaced;
  for (const unsigned char c : std::string_view(title).substr(0, title.find_first_of("(["))) {
    const bool starts_word = std::isupper(c) != 0 && !spaced.empty() &&
                             std::islower(static_cast<unsigned char>(spaced.back())) != 0;
    spaced.append(starts_word ? " " : "")
        .push_back(std::ispunct(c) != 0 ? ' ' : static_cast<char>(c));
  }
  const auto folded = fold(spaced);
  std::vector<std::string> words;
  for (const auto word : split(folded, ' ')) {
    if (!word.empty()) words.emplace_back(word);
  }
  return words;
}

bool is_subject_title(const std::string& title) {
  constexpr auto subjects = names("subject", "identity", "grid identity", "member", "dn");
  return std::ranges::count(subjects, fold(replace_all(title, "_", " "))) > 0;
}

/// A title is that of a date if one word says which end of the term it is, and the others say
/// nothing more. So "Expiry date" is one, and "Passport expiry" is not.
Meaning meaning_of(const std::string& title) {
  if (is_subject_title(title)) return Meaning::subject;
  if (person_column(title) == PersonColumn::email) return Meaning::email;
  if (person_column(title) == PersonColumn::user_id) return Meaning::user_id;
  constexpr auto starts =
      names("start", "starts", "starting", "begin", "begins", "beginning", "from", "since",
            "not before", "effective", "effective from", "startdate");
  constexpr auto ends = names("end", "ends", "ending", "until", "till", "expires", "expire",
                              "expiry", "expiration", "expiring", "not after", "finish", "to",
                              "through", "thru", "effective to", "effective until", "enddate");
  constexpr auto fillers = names("date", "day", "time", "on", "at", "of", "utc", "valid",
                                 "validity", "access", "membership", "member", "term");

  auto words = words_of_title(title);

  std::erase_if(words,
                [&](const std::string& word) { return std::ranges::count(fillers, word) > 0; });
  const auto rest = join(words, " ");
  if (std::ranges::count(starts, rest) > 0) return Meaning::starts;
  return std::ranges::count(ends, rest) > 0 ? Meaning::ends : Meaning::none;
}

struct Columns {
  std::size_t subject = 0;
  std::size_t starts = 1;
  std::size_t ends = 2;
  std::size_t first_row = 0;
  std::size_t width = 3;
  std::size_t user_id = nowhere;  ///< Beside a subject that is an address.
};

std::size_t column_titled(const SheetRow& row, Meaning meaning) {
  auto found = nowhere;
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (meaning_of(row[i]) != meaning) continue;
    if (found != nowhere)
      throw Error("the header has both {} and {}; keep one", quote(row[found]), quote(row[i]));
    found = i;
  }
  return found;
}

bool has_subject_title(const SheetRow& row) { return std::ranges::any_of(row, is_subject_title); }

bool has_person_title(const SheetRow& row) {
  return !holds_address(row) && std::ranges::any_of(row, [](const std::string& title) {
    return person_column(title) == PersonColumn::email ||
           person_column(title) == PersonColumn::user_id;
  });
}

std::size_t column_named(const SheetRow& row, const std::string& title) {
  const auto found = std::ranges::find(row, fold(title), fold);
  return found == row.end() ? nowhere : found - row.begin();
}

/// Under "Member" an office may well have names for people, with their addresses beside them.
void choose_subject(const Sheet& sheet, Columns& columns) {
  const auto& header = sheet[columns.first_row - 1];
  columns.subject = column_titled(header, Meaning::subject);
  const auto is_identity_or_group = [&](const SheetRow& row) {
    return columns.subject < row.size() && row[columns.subject].find_first_of("/:") != nowhere;
  };
  if (!has_person_title(header) ||
      std::ranges::any_of(std::span(sheet).subspan(columns.first_row), is_identity_or_group))
    return;
  columns.subject = column_titled(header, Meaning::email);
  columns.user_id = column_titled(header, Meaning::user_id);
  if (columns.subject == nowhere) std::swap(columns.subject, columns.user_id);
}

Columns find_columns(const Sheet& sheet, const std::string& title) {
  auto header = std::ranges::find_if(sheet, [&](const SheetRow& row) {
    return title.empty() ? has_subject_title(row) && !holds_address(row)
                         : column_named(row, title) != nowhere;
  });
  if (header == sheet.end() && !title.empty())
    throw Error("no column has the title {}", quote(title));
  if (header == sheet.end()) header = std::ranges::find_if(sheet, has_person_title);
  if (header == sheet.end()) return {};
  Columns columns{column_named(*header, title), column_titled(*header, Meaning::starts),
                  column_titled(*header, Meaning::ends),
                  static_cast<std::size_t>(header - sheet.begin()) + 1, header->size()};
  if (title.empty()) choose_subject(sheet, columns);
  return columns;
}

std::string column_letters(std::size_t index) {
  return (index < 26 ? "" : column_letters(index / 26 - 1)) + static_cast<char>('A' + index % 26);
}

std::vector<std::string> ignored_columns(const Sheet& sheet, const Columns& columns) {
  std::vector<std::string> ignored;
  for (std::size_t i = 0; columns.first_row > 0 && i < columns.width; ++i) {
    if (i == columns.subject || i == columns.user_id || i == columns.starts || i == columns.ends)
      continue;
    const auto& title = sheet[columns.first_row - 1][i];
    const auto has_content = [&](const SheetRow& row) { return i < row.size() && !row[i].empty(); };
    if (!title.empty() ||
        std::ranges::any_of(std::span(sheet).subspan(columns.first_row), has_content))
      ignored.push_back(title.empty() ? column_letters(i) : title);
  }
  return ignored;
}

std::string cell_at(const SheetRow& row, std::size_t column) {
  return column < row.size() ? row[column] : "";
}

Term read_term(const SheetRow& row, const Columns& columns, DateOrder order) {
  require_width(row, columns.width);
  auto subject = cell_at(row, columns.subject);
  if (subject.empty()) subject = cell_at(row, columns.user_id);
  if (subject.empty()) throw Error("the subject is missing");
  return {Subject(subject), read_sheet_date(cell_at(row, columns.starts), order),
          read_sheet_date(cell_at(row, columns.ends), order)};
}

}  // namespace

std::vector<ImportRow> read_member_sheet(std::string_view bytes, const SheetOptions& options) {
  return parse_member_sheet(bytes, options).rows;
}

MemberSheet parse_member_sheet(std::string_view bytes, const SheetOptions& options) {
  const auto [sheet, lines] =
      read_numbered_sheet(bytes, options.encoding, [&](const SheetRow& row) {
        return options.column.empty() ? has_subject_title(row) || has_person_title(row)
                                      : column_named(row, options.column) != nowhere;
      });
  const auto columns = find_columns(sheet, options.column);
  MemberSheet read{.ignored_columns = ignored_columns(sheet, columns)};
  for (auto index = columns.first_row; index < sheet.size(); ++index) {
    const auto& row = sheet[index];
    // A header comes again where sheets were joined.
    const bool is_header =
        columns.first_row > 0 &&
        fold(cell_at(row, columns.subject)) == fold(sheet[columns.first_row - 1][columns.subject]);
    if (is_header || std::ranges::all_of(row, is_blank)) continue;
    const int number = static_cast<int>(index) + 1;
    read.rows.push_back({number, in_context(fmt::format("row {}", number), [&] {
                           return read_term(row, columns, options.date_order);
                         })});
    read.lines.push_back(lines[index]);
    read.user_ids.push_back(cell_at(row, columns.user_id));
  }
  if (read.rows.empty() && columns.first_row == 0)
    throw Error(
        "there is neither a header with a column 'subject', 'E-mail' or 'Username', nor any row");
  return read;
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
