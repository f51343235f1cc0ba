#pragma once

#include <functional>

#include "services/gts/core.hpp"

namespace gaards::gts {

/// Returns a file's bytes, or throws an Error.
using Download = std::function<std::string(const std::string& url)>;

/// Fetches the CRL of each trusted CA that was made here and has addresses, trying those in order.
/// A CRL that is not the CA's, or is older than the stored one, changes nothing. Reports on each.
std::vector<Notice> refresh_crls(const Core& core, const Download& download);

}  // namespace gaards::gts
