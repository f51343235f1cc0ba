#include "gsi/base/time.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <utility>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards {
namespace {

namespace chrono = std::chrono;

constexpr std::array<std::pair<char, std::int64_t>, 4> duration_units{
    {{'d', 86400}, {'h', 3600}, {'m', 60}, {'s', 1}}};

class SystemClock final : public Clock {
 public:
  Time now() const override {
    return chrono::floor<chrono::milliseconds>(chrono::system_clock::now());
  }
};

std::string_view take_digits(std::string_view& text) {
  const auto digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

bool take_one_of(std::string_view& text, std::string_view characters) {
  if (text.empty() || characters.find(text.front()) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

std::string date_and_seconds(Time time) {
  const auto day = chrono::floor<chrono::days>(time);
  const chrono::year_month_day date(day);
  const chrono::hh_mm_ss clock(time - day);
  return fmt::format(FMT_COMPILE("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}"), int(date.year()),
                     unsigned(date.month()), unsigned(date.day()), clock.hours().count(),
                     clock.minutes().count(), clock.seconds().count());
}

}  // namespace

const Clock& system_clock() {
  static const SystemClock clock;
  return clock;
}

std::string format_date_time(Time time) {
  return fmt::format(FMT_COMPILE("{}.{:03}Z"), date_and_seconds(time),
                     to_millis(time) - to_seconds(time) * 1000);
}

std::string format_time(Time time) { return date_and_seconds(time) + "Z"; }

std::string format_http_date(Time time) {
  constexpr std::string_view days = "SunMonTueWedThuFriSat";
  constexpr std::string_view months = "JanFebMarAprMayJunJulAugSepOctNovDec";
  const std::time_t seconds = to_seconds(time);
  std::tm parts{};
  gmtime_r(&seconds, &parts);
  return fmt::format("{}, {:02} {} {} {:02}:{:02}:{:02} GMT", days.substr(3 * parts.tm_wday, 3),
                     parts.tm_mday, months.substr(3 * parts.tm_mon, 3), 1900 + parts.tm_year,
                     parts.tm_hour, parts.tm_min, parts.tm_sec);
}

Time parse_time(std::string_view text) {
  auto rest = trim(text);
  bool valid = true;
  const auto number = [&](std::string_view after, std::size_t width, int most) {
    valid = valid && (after.empty() || take_one_of(rest, after));
    const auto digits = take_digits(rest);
    const auto value = parse_integer(digits).value_or(0);
    valid = valid && digits.size() == width && value <= most;
    return valid ? static_cast<int>(value) : 0;
  };
  const chrono::year year(number("", 4, 9999));
  const chrono::month month(number("-", 2, 12));
  const auto date = year / month / number("-", 2, 31);
  Time time = chrono::sys_days(date);
  if (take_one_of(rest, "T ")) {
    time += chrono::hours(number("", 2, 24));
    time += chrono::minutes(number(":", 2, 59));
    if (rest.starts_with(':')) time += chrono::seconds(number(":", 2, 60));
    if (take_one_of(rest, ".")) {
      const auto fraction = std::string(take_digits(rest)) + "000";
      time += chrono::milliseconds(parse_integer(fraction.substr(0, 3)).value_or(0));
    }
    if (const int sign = rest.starts_with('-') ? -1 : 1; take_one_of(rest, "+-")) {
      time -= sign * chrono::hours(number("", 2, 14));
      time -= sign * chrono::minutes(number(":", 2, 59));
    } else {
      take_one_of(rest, "Z");
    }
  }
  if (!valid || !date.ok() || !rest.empty()) {
    throw Error("{} is not a time like 2030-01-31 or 2030-01-31T12:00:00Z", quote(text));
  }
  return time;
}

Duration parse_duration(std::string_view text) {
  constexpr Duration longest = chrono::days(36525);
  auto rest = trim(text);
  Duration total{};
  do {
    const auto count = parse_integer(take_digits(rest));
    const auto* unit = std::ranges::find_if(
        duration_units, [&](const auto& known) { return rest.starts_with(known.first); });
    if (!count || unit == duration_units.end()) {
      throw Error("{} is not a duration like 90s, 15m, 12h or 30d", quote(text));
    }
    rest.remove_prefix(1);
    total += Duration(std::min(*count, longest.count() + 1) * unit->second);
    if (total > longest) throw Error("{} is longer than 100 years", quote(text));
  } while (!rest.empty());
  return total;
}

std::string format_duration(Duration duration) {
  std::string text = duration.count() < 0 ? "-" : "";
  auto rest = std::abs(duration.count());
  for (const auto& [letter, seconds] : duration_units) {
    if (rest >= seconds) text += fmt::format("{}{}", rest / seconds, letter);
    rest %= seconds;
  }
  return text.empty() ? "0s" : text;
}

HoursMinutesSeconds HoursMinutesSeconds::of(Duration duration) {
  const auto all = duration.count();
  return {static_cast<int>(all / 3600), static_cast<int>(all / 60 % 60),
          static_cast<int>(all % 60)};
}

Duration HoursMinutesSeconds::total() const {
  return chrono::hours(hours) + chrono::minutes(minutes) + chrono::seconds(seconds);
}

}  // namespace gaards
