#pragma once

#include "gsi/x509/certificate.hpp"
#include "services/platform/store/backend.hpp"

// Certificates of our CAs that the store has no record of: those issued after the backup that it
// was restored from, and those that other software issued with an adopted CA. A suspension cannot
// list them, so they are judged by their holder.
namespace gaards::identity {

/// Why such a certificate gives no rights, or nothing.
std::optional<std::string> objection_to_unrecorded(const store::Reader& reader,
                                                   const x509::Certificate& certificate,
                                                   const x509::Certificate& issuer);

}  // namespace gaards::identity
