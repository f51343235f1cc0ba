#pragma once

#include <optional>

#include "gsi/x509/certificate.hpp"

// A SAML assertion in a certificate, as GridShib has it: a UTF8String in a non-critical extension.
namespace gaards::x509 {

/// For a certificate that is yet to be signed.
void embed_assertion(x509_st* certificate, std::string_view assertion);

/// Throws if the extension is malformed, or is there twice.
std::optional<std::string> embedded_assertion(const Certificate& certificate);

}  // namespace gaards::x509
