#pragma once

#include "gsi/x509/certificate.hpp"

// What a certificate's extensions say of the uses that it is for.
namespace gaards::x509 {

/// The end of a connection that a chain is to stand for. Grid hosts call with certificates that are
/// marked for servers alone, and users run services with theirs, so `either` is the usual demand.
enum class Usage { either, client, server };

/// Throws an Error that names the certificate, if its key usage or extended key usage rules that
/// out. A certificate without those extensions is for any use.
void require_usage(const Certificate& certificate, Usage usage);

/// Throws if its policies are critical and have a qualifier that RFC 5280 does not define, since
/// that may limit its use in a way that we cannot honour (section 4.2.1.4).
void require_known_qualifiers(const Certificate& certificate);

}  // namespace gaards::x509
