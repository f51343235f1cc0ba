#pragma once

#include <string>
#include <vector>

#include "gsi/base/named.hpp"

namespace gaards {

/// The local accounts that a Globus grid-mapfile gives an identity, her default first. The file is
/// read anew each time. Throws if it cannot be, or a line is malformed.
std::vector<std::string> accounts_in_grid_map(const std::string& path,
                                              const GridIdentity& identity);

}  // namespace gaards
