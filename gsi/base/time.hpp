#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

namespace gaards {

using Duration = std::chrono::seconds;
using Time = std::chrono::sys_time<std::chrono::milliseconds>;

/// Where domain code gets the time, so that tests can move it.
class Clock {
 public:
  virtual ~Clock() = default;
  virtual Time now() const = 0;
};

const Clock& system_clock();

inline std::int64_t to_millis(Time time) { return time.time_since_epoch().count(); }
inline Time from_millis(std::int64_t millis) { return Time(std::chrono::milliseconds(millis)); }
inline std::int64_t to_seconds(Time time) {
  return std::chrono::floor<Duration>(time).time_since_epoch().count();
}

/// 2030-01-31T12:00:00.000Z, as XML carries it.
std::string format_date_time(Time time);

/// 2030-01-31T12:00:00Z, for people.
std::string format_time(Time time);

/// Thu, 31 Jan 2030 12:00:00 GMT, for the headers of HTTP and mail.
std::string format_http_date(Time time);
/// Reads an xsd:dateTime or a bare date. Without a zone the time is UTC.
Time parse_time(std::string_view text);

/// Reads "90s", "15m", "12h", "30d" or a sum such as "1h30m".
Duration parse_duration(std::string_view text);

/// The inverse of parse_duration.
std::string format_duration(Duration duration);

/// A duration as caGrid's messages spell it.
struct HoursMinutesSeconds {
  int hours = 0;
  int minutes = 0;
  int seconds = 0;

  static HoursMinutesSeconds of(Duration duration);
  Duration total() const;
};

}  // namespace gaards
