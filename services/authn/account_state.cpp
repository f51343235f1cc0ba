#include "services/authn/account_state.hpp"

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::authn {
namespace {

/// LDAP's GeneralizedTime, which directories write in UTC. Nothing if it is malformed.
std::optional<Time> generalized_time(std::string_view text) {
  if (text.size() < 12) return std::nullopt;
  const auto seconds = parse_integer(text.substr(12, 2)).value_or(0);
  try {
    return parse_time(fmt::format("{}-{}-{}T{}:{}:{:02}Z", text.substr(0, 4), text.substr(4, 2),
                                  text.substr(6, 2), text.substr(8, 2), text.substr(10, 2),
                                  seconds));
  } catch (const Error&) {
    return std::nullopt;
  }
}

bool is_present(const std::string& /*value*/, Time /*now*/) { return true; }
bool is_set(const std::string& value, Time /*now*/) { return lower_ascii(value) == "true"; }
bool is_zero(const std::string& value, Time /*now*/) { return value == "0"; }
bool has_passed(const std::string& value, Time now) {
  return generalized_time(value).value_or(now) <= now;
}
bool is_to_come(const std::string& value, Time now) {
  return generalized_time(value).value_or(Time::max()) > now;
}

template <std::int64_t Flags>
bool has_flag(const std::string& value, Time /*now*/) {
  return (parse_integer(value).value_or(Flags) & Flags) != 0;
}

/// In tenths of a microsecond since 1601, with 0 for never.
bool windows_time_has_passed(const std::string& value, Time now) {
  constexpr std::int64_t seconds_until_1970 = 11'644'473'600;
  const auto ticks = parse_integer(value).value_or(0);
  return ticks > 0 && ticks / 10'000'000 - seconds_until_1970 <= to_seconds(now);
}

bool day_has_come(const std::string& value, Time now) {
  const auto day = parse_integer(value).value_or(0);
  return day > 0 && day <= to_seconds(now) / 86'400;
}

constexpr std::int64_t account_disabled = 0x2;
constexpr std::int64_t locked_out = 0x10;
constexpr std::int64_t password_expired = 0x800000;

constexpr std::pair<const char*, bool (*)(const std::string&, Time)> state_attributes[] = {
    // OpenLDAP's password policy. A lock that has lapsed stays there until her next bind.
    {"pwdAccountLockedTime", is_present},
    {"pwdReset", is_set},
    {"pwdStartTime", is_to_come},
    {"pwdEndTime", has_passed},
    // Active Directory and Samba.
    {"userAccountControl", has_flag<account_disabled | locked_out>},
    {"msDS-User-Account-Control-Computed", has_flag<locked_out | password_expired>},
    {"accountExpires", windows_time_has_passed},
    {"pwdLastSet", is_zero},
    // 389 Directory Server and FreeIPA.
    {"nsAccountLock", is_set},
    {"accountUnlockTime", is_to_come},
    {"krbPrincipalExpiration", has_passed},
    // RFC 2307, OpenDJ and eDirectory.
    {"shadowExpire", day_has_come},
    {"ds-pwp-account-disabled", is_set},
    {"loginDisabled", is_set},
    {"lockedByIntruder", is_set}};

}  // namespace

std::vector<std::string> account_state_attributes() {
  std::vector<std::string> all;
  for (const auto& [name, bars] : state_attributes) all.emplace_back(name);
  return all;
}

std::string barring_attribute(FunctionRef<std::string(const std::string&)> value_of, Time now) {
  for (const auto& [name, bars] : state_attributes) {
    if (const auto value = value_of(name); !value.empty() && bars(value, now)) return name;
  }
  return "";
}

}  // namespace gaards::authn
