#pragma once

#include <map>

#include "gsi/base/enum_names.hpp"
#include "gsi/x509/certificate.hpp"

namespace gaards::access {

enum class Audited { none, denials, all };
constexpr auto enum_names(Audited) { return names("none", "denials", "all"); }

/// docs/settings.md explains each.
struct Settings {
  Audited audit = Audited::denials;
  std::string grid_mapfile;
  std::map<std::string, x509::Certificate> other_vos;
};

}  // namespace gaards::access
