#include "model/common/spreadsheet.hpp"

#include <csv.h>

#include <algorithm>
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
Sheet parse_csv(std::string_view text, char separator, bool strict) {
  csv_parser state{};
  csv_init(&state, CSV_REPALL_NL | (strict ? CSV_STRICT | CSV_STRICT_FINI : 0));
  const std::unique_ptr<csv_parser, void (*)(csv_parser*)> parser(&state, csv_free);
  csv_set_delim(&state, separator);
  Sheet sheet(1);
  const auto on_cell = [](void* bytes, std::size_t size, void* rows) {
    static_cast<Sheet*>(rows)->back().push_back(
        size == 0 ? "" : cleaned_cell({static_cast<const char*>(bytes), size}));
  };
  const auto on_row = [](int /*ending*/, void* rows) { static_cast<Sheet*>(rows)->emplace_back(); };
  if (csv_parse(&state, text.data(), text.size(), on_cell, on_row, &sheet) != text.size() ||
      csv_fini(&state, on_cell, on_row, &sheet) != 0) {
    throw Error("row {}: a quote is not closed, or is not doubled inside a quoted cell",
                sheet.size());
  }
  return sheet;
}

char choose_separator(std::string_view text,
                      const std::function<bool(const SheetRow&)>& is_header) {
  const auto start = text.substr(0, 16384);
  // A header of one column fits any separator, and a name with a comma in it then is one cell.
  char chosen = 0;
  std::size_t widest = 0;
  for (const char separator : separators) {
    const auto sheet = parse_csv(start, separator, false);
    if (const auto header = std::ranges::find_if(sheet, is_header);
        header != sheet.end() && header->size() > widest) {
      chosen = separator;
      widest = header->size();
    }
  }
  if (chosen != 0) return chosen;
  const auto first_row = trim(start).substr(0, trim(start).find('\n'));
  const auto* found = std::ranges::find_if(separators, [&](char separator) {
    return parse_csv(first_row, separator, false).front().size() > 1;
  });
  return found == separators.end() ? ',' : *found;
}

}  // namespace

Sheet read_sheet(std::string_view bytes, const std::string& encoding,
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
  if (names_separator) return parse_csv(std::string_view(text).substr(6), text[4], true);
  return parse_csv(text, choose_separator(text, is_header), true);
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
