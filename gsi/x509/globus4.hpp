#pragma once

#include <optional>
#include <string>

#include "gsi/x509/certificate.hpp"

namespace gaards::x509 {

/// Why unmodified Globus 4.0 clients would refuse a certificate, as a sentence; or nothing.
std::optional<std::string> globus4_objection_to(const Certificate& certificate);

}  // namespace gaards::x509
