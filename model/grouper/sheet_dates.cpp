#include "model/grouper/sheet_dates.hpp"

#include <algorithm>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::grouper {
namespace {

constexpr auto month_names = names("january", "february", "march", "april", "may", "june", "july",
                                   "august", "september", "october", "november", "december");

/// 1 to 12 for an English month's name or its first letters, and otherwise 0.
std::int64_t month_named(std::string_view word) {
  const auto* found = std::ranges::find_if(
      month_names, [&](auto name) { return word.size() >= 3 && name.starts_with(word); });
  return found == month_names.end() ? 0 : found - month_names.begin() + 1;
}

std::string iso_date(std::string text, DateOrder order) {
  const bool is_dotted = std::ranges::count(text, '.') >= 2;
  std::ranges::replace_if(
      text, [](char c) { return c == '/' || c == '.' || c == '-' || c == ','; }, ' ');
  auto parts = split(text, ' ');
  std::erase(parts, "");
  if (parts.size() != 3 || (parts[0].size() != 4 && parts[2].size() != 4)) return "";
  const auto number = [&](std::size_t i) {
    return parse_integer(parts[i]).value_or(month_named(parts[i]));
  };
  const auto formatted = [&](std::size_t year, std::size_t month, std::size_t day) {
    return fmt::format("{:04}-{:02}-{:02}", number(year), number(month), number(day));
  };
  if (parts[0].size() == 4 && month_named(parts[0]) == 0) return formatted(0, 1, 2);
  if (month_named(parts[0]) != 0) return formatted(2, 0, 1);
  if (month_named(parts[1]) != 0 || (is_dotted && order == DateOrder::unknown))
    return formatted(2, 1, 0);
  if (order == DateOrder::unknown && number(0) <= 12 && number(1) <= 12 && number(0) != number(1)) {
    throw Error("it may have the day or the month first; give --date-order dmy or mdy");
  }
  return order == DateOrder::dmy || (order == DateOrder::unknown && number(0) > 12)
             ? formatted(2, 1, 0)
             : formatted(2, 0, 1);
}

std::string iso_clock(std::string text) {
  if (text.empty()) return "";
  const bool is_after_noon = text.ends_with("pm");
  auto hour = parse_integer(text.substr(0, text.find(':'))).value_or(99);
  if (is_after_noon || text.ends_with("am")) {
    hour = hour > 12 ? 99 : hour % 12 + (is_after_noon ? 12 : 0);
    text.resize(text.size() - 2);
  }
  if (text.ends_with("utc")) text.resize(text.size() - 3);
  return fmt::format("T{:02}{}", hour,
                     replace_all(replace_all(text.substr(text.find(':')), " ", ""), "z", "Z"));
}

}  // namespace

std::optional<Time> read_sheet_date(const std::string& cell, DateOrder order) {
  if (cell.empty()) return std::nullopt;
  const auto text = fold(cell);
  const auto colon = text.find(':');
  const auto gap = colon == std::string::npos ? text.size() : text.find_last_of(" t", colon);
  const auto date =
      in_context("the date " + quote(cell), [&] { return iso_date(text.substr(0, gap), order); });
  try {
    return parse_time(date + iso_clock(gap < text.size() ? text.substr(gap + 1) : ""));
  } catch (const Error&) {
    throw Error("{} is not a date; write it like 2030-01-31 or 2030-01-31 17:00", quote(cell));
  }
}

}  // namespace gaards::grouper
