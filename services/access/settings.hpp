#pragma once

#include "gsi/base/enum_names.hpp"

namespace gaards::access {

enum class Audited { none, denials, all };
constexpr auto enum_names(Audited) { return names("none", "denials", "all"); }

/// docs/settings.md explains each.
struct Settings {
  Audited audit = Audited::denials;
};

}  // namespace gaards::access
