#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace gaards {

using SheetRow = std::vector<std::string>;

/// Blank rows are kept, so that a row's place is its number in a spreadsheet.
using Sheet = std::vector<SheetRow>;

/// Reads CSV in any Unicode encoding, or in the one named. The separator is the one that a "sep="
/// line gives, or that makes a header of one of the first rows, or else that the first row has.
/// Cells are trimmed, and lose the apostrophe that guards against a formula.
Sheet read_sheet(std::string_view bytes, const std::string& encoding,
                 const std::function<bool(const SheetRow&)>& is_header);

/// CSV that spreadsheets open as UTF-8, and in which no cell is a formula.
std::string write_sheet(const Sheet& sheet);

}  // namespace gaards
