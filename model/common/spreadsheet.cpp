#include "model/common/spreadsheet.hpp"

#include <csv.h>

#include <algorithm>
#include <map>
#include <memory>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards {
namespace {

constexpr std::string_view separators = "\t;,|";

bool needs_guard(std::string_view cell) {
  return !cell.empty() &&
         std::string_view("=+-@\t\r'").find(cell.front()) != std::string_view::npos;
}

std::string cleaned_cell(std::string_view raw) {
  constexpr std::string_view no_break_space = "\xC2\xA0";
  auto cell = trim(raw);
  while (cell.starts_with(no_break_space)) cell = trim(cell.substr(no_break_space.size()));
  while (cell.ends_with(no_break_space))
    cell = trim(cell.substr(0, cell.size() - no_break_space.size()));
  if (cell.starts_with('\'') && needs_guard(cell.substr(1))) cell.remove_prefix(1);
  return std::string(cell);
}

/// `text` has LF line endings. With `strict`, a stray quote is an error.
NumberedSheet parse_csv(std::string_view text, char separator, bool strict) {
  csv_parser state{};
  csv_init(&state, CSV_REPALL_NL | (strict ? CSV_STRICT | CSV_STRICT_FINI : 0));
  const std::unique_ptr<csv_parser, void (*)(csv_parser*)> parser(&state, csv_free);
  csv_set_delim(&state, separator);
  // The last of the lines is where the next row will start, as far as that is known.
  NumberedSheet sheet{Sheet(1), {1, 2}};
  const auto on_cell = [](void* bytes, std::size_t size, void* target) {
    auto& [rows, lines] = *static_cast<NumberedSheet*>(target);
    const std::string_view raw(static_cast<const char*>(bytes), size);
    lines.back() += static_cast<int>(std::ranges::count(raw, '\n'));
    rows.back().push_back(cleaned_cell(raw));
  };
  const auto on_row = [](int /*ending*/, void* target) {
    auto& [rows, lines] = *static_cast<NumberedSheet*>(target);
    rows.emplace_back();
    lines.push_back(lines.back() + 1);
  };
  if (csv_parse(&state, text.data(), text.size(), on_cell, on_row, &sheet) != text.size() ||
      csv_fini(&state, on_cell, on_row, &sheet) != 0) {
    throw Error("row {}: a quote is not closed, or is not doubled inside a quoted cell",
                sheet.rows.size());
  }
  sheet.lines.pop_back();
  return sheet;
}

char choose_separator(std::string_view text,
                      const std::function<bool(const SheetRow&)>& is_header) {
  const auto start = text.substr(0, 16384);
  // A header of one column fits any separator, and a name with a comma in it then is one cell.
  char chosen = 0;
  std::size_t widest = 0;
  for (const char separator : separators) {
    const auto sheet = parse_csv(start, separator, false).rows;
    if (const auto header = std::ranges::find_if(sheet, is_header);
        header != sheet.end() && header->size() > widest) {
      chosen = separator;
      widest = header->size();
    }
  }
  if (chosen != 0) return chosen;
  const auto first_row = trim(start).substr(0, trim(start).find('\n'));
  const auto* found = std::ranges::find_if(separators, [&](char separator) {
    return parse_csv(first_row, separator, false).rows.front().size() > 1;
  });
  return found == separators.end() ? ',' : *found;
}

}  // namespace

Sheet read_sheet(std::string_view bytes, const std::string& encoding,
                 const std::function<bool(const SheetRow&)>& is_header) {
  return read_numbered_sheet(bytes, encoding, is_header).rows;
}

NumberedSheet read_numbered_sheet(std::string_view bytes, const std::string& encoding,
                                  const std::function<bool(const SheetRow&)>& is_header) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0"))
    throw Error("this is a workbook; save it as CSV");
  const auto decoded =
      decode_text(encoding.empty() ? std::string(bytes) : transcode(bytes, encoding));
  std::string text;
  int number = 0;
  for (const auto line : lines_of(decoded)) {
    ++number;
    if (!is_utf8(line))
      throw Error(
          "line {} is not UTF-8; save the file as UTF-8, or give --encoding, such as windows-1252",
          number);
    if (line != "\x1A") text.append(line).push_back('\n');
  }
  // Excel takes such a first line as an instruction, and does not show it as a row.
  const bool names_separator =
      lower_ascii(text.substr(0, 4)) == "sep=" && text.size() > 5 && text[5] == '\n';
  if (!names_separator) return parse_csv(text, choose_separator(text, is_header), true);
  auto sheet = parse_csv(std::string_view(text).substr(6), text[4], true);
  for (int& line : sheet.lines) ++line;
  return sheet;
}

void require_width(const SheetRow& row, std::size_t columns) {
  for (auto column = columns; column < row.size(); ++column) {
    if (!row[column].empty())
      throw Error(
          "it has more cells than there are columns; put a value that holds the separator in "
          "quotes");
  }
}

std::optional<PersonColumn> person_column(std::string_view title) {
  using enum PersonColumn;
  static const std::map<std::string_view, PersonColumn> titles{{"username", user_id},
                                                               {"userid", user_id},
                                                               {"user", user_id},
                                                               {"uid", user_id},
                                                               {"login", user_id},
                                                               {"email", email},
                                                               {"emailaddress", email},
                                                               {"mail", email},
                                                               {"workemail", email},
                                                               {"firstname", first_name},
                                                               {"givenname", first_name},
                                                               {"forename", first_name},
                                                               {"first", first_name},
                                                               {"lastname", last_name},
                                                               {"surname", last_name},
                                                               {"familyname", last_name},
                                                               {"last", last_name},
                                                               {"organization", organization},
                                                               {"organisation", organization},
                                                               {"institution", organization},
                                                               {"address", address},
                                                               {"street", address},
                                                               {"streetaddress", address},
                                                               {"city", city},
                                                               {"town", city},
                                                               {"zip", zipcode},
                                                               {"zipcode", zipcode},
                                                               {"postcode", zipcode},
                                                               {"postalcode", zipcode},
                                                               {"country", country},
                                                               {"countrycode", country},
                                                               {"phone", phone},
                                                               {"phonenumber", phone},
                                                               {"telephone", phone}};
  auto letters = fold(title.substr(0, title.find_first_of("([")));
  std::erase_if(
      letters, [](char c) { return std::string_view(" -_.:*").find(c) != std::string_view::npos; });
  const auto found = titles.find(letters);
  return found == titles.end() ? std::nullopt : std::optional(found->second);
}

bool holds_address(const SheetRow& row) {
  return std::ranges::any_of(
      row, [](const std::string& cell) { return cell.find('@') != std::string::npos; });
}

void LineProblems::add(int line, std::string_view problem) {
  constexpr std::size_t most_listed = 20;
  if (problem.ends_with('.')) problem.remove_suffix(1);
  if (++count_ <= most_listed) first_.push_back(fmt::format("line {}: {}", line, problem));
}

void LineProblems::check(int line, FunctionRef<void()> step) {
  try {
    step();
  } catch (const Error& error) {
    add(line, error.what());
  }
}

std::vector<std::string> LineProblems::listed() const {
  auto all = first_;
  if (count_ > all.size()) all.push_back(fmt::format("and {} more lines", count_ - all.size()));
  return all;
}

void LineProblems::raise() const {
  if (count_ > 0) throw Error("{}. Nothing was imported.", join(listed(), "; "));
}

std::string write_sheet(const Sheet& sheet) {
  std::string text = "\xEF\xBB\xBF";
  for (const auto& row : sheet) {
    SheetRow cells;
    for (const auto& cell : row) {
      const auto guarded = needs_guard(cell) ? "'" + cell : cell;
      const bool needs_quotes = guarded.find_first_of("\t;,|\"\r\n") != std::string::npos;
      cells.push_back(needs_quotes ? '"' + replace_all(guarded, "\"", "\"\"") + '"' : guarded);
    }
    text += join(cells, ",") + "\r\n";
  }
  return text;
}

}  // namespace gaards
