#include <algorithm>

#include "model/dorian/types.hpp"

namespace gaards::dorian {

// Each goes by the code that its territory had when caGrid's list was made. generated/stubs.cmake
// lists the same countries.
std::string country_for_cagrid(const std::string& code) {
  static constexpr std::pair<std::string_view, std::string_view> former_codes[] = {
      {"AX", "FI"}, {"BL", "GP"}, {"BQ", "AN"}, {"CW", "AN"}, {"GG", "GB"},
      {"IM", "GB"}, {"JE", "GB"}, {"ME", "YU"}, {"MF", "GP"}, {"RS", "YU"},
      {"SS", "SD"}, {"SX", "AN"}, {"TL", "TP"}, {"XK", "YU"}};
  // Its clients cannot read an account without one either.
  if (code.empty()) return "US";
  const auto* found =
      std::ranges::find(former_codes, code, [](const auto& each) { return each.first; });
  return found == std::end(former_codes) ? code : std::string(found->second);
}

}  // namespace gaards::dorian
