#pragma once

#include "model/grouper/member_sheet.hpp"

namespace gaards::grouper {

/// A time as a spreadsheet may have written it, in UTC unless it names an offset. Nothing for an
/// empty cell. A date that could be either day or month first needs an order.
std::optional<Time> read_sheet_date(const std::string& cell, DateOrder order);

}  // namespace gaards::grouper
