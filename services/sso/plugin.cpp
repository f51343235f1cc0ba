#include "services/sso/plugin.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"

namespace gaards::sso {

void check_detail(const Detail& detail) {
  constexpr std::string_view reserved[] = {"username", "groups",   "session", "identity",
                                           "proxy",    "password", "group",   "action",
                                           "user",     "expires",  "reason",  "idle_until"};
  const auto& name = detail.name;
  const auto fits = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '_';
  };
  if (name.empty() || name.size() > 32 || !std::ranges::all_of(name, fits) ||
      std::ranges::count(reserved, name) > 0) {
    throw Error("{} cannot be a detail's name", quote(name));
  }
  if (count_characters(detail.value) > 255 || has_controls(detail.value))
    throw Error("{} must be at most 255 characters on one line", name);
}

void set_detail(Details& details, Detail detail) {
  const auto found = std::ranges::find(details, detail.name, &Detail::name);
  (found == details.end() ? details.emplace_back() : *found) = std::move(detail);
}

}  // namespace gaards::sso
