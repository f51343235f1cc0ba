#pragma once

#include <string>
#include <vector>

#include "model/grouper/types.hpp"

// Lists of members as CSV, the way spreadsheets save and open it.
namespace gaards::grouper {

/// How to read a date such as 01/02/2030.
enum class DateOrder { unknown, dmy, mdy };
constexpr auto enum_names(DateOrder) { return names("unknown", "dmy", "mdy"); }

struct SheetOptions {
  std::string encoding;  ///< Needed only for a legacy code page.
  DateOrder date_order = DateOrder::unknown;
  std::string column;  ///< The title of the one that says who, if it is none of the usual ones.
};

/// Reads the columns subject (or an e-mail address or a user id), starts and ends, found by a
/// header that may have other lines above it, or in that order if there is none. Cells may be
/// parted by commas, semicolons, tabs or bars. Rows are numbered as a spreadsheet shows them. A
/// subject is as written, so it may still be a group's name. Throws an Error that names the row,
/// and never guesses at an unclear value.
std::vector<ImportRow> read_member_sheet(std::string_view bytes, const SheetOptions& options = {});

struct MemberSheet {
  std::vector<ImportRow> rows;
  /// The title of each column that was not read, or its letter if it has content and no title.
  std::vector<std::string> ignored_columns;

  /// For each row: its line in the file, and the user id beside a subject that is an address.
  std::vector<int> lines;
  std::vector<std::string> user_ids;
};

/// As read_member_sheet, and it also tells what it left out.
MemberSheet parse_member_sheet(std::string_view bytes, const SheetOptions& options = {});

/// UTF-8 with a byte-order mark and CRLF. No cell can become a formula. Groups go by name.
std::string write_member_sheet(const std::vector<MemberEntry>& members);

/// A line of a Globus grid-mapfile.
std::string grid_map_line(const GridIdentity& identity, const std::string& account);

}  // namespace gaards::grouper
