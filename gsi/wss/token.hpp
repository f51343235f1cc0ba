#pragma once

#include <string>

#include "gsi/x509/certificate.hpp"
#include "gsi/xml/document.hpp"

// Certificates in a message, after the X.509 token profile of WS-Security.
namespace gaards::wss {

struct Token {
  std::string_view value_type;
  std::string bytes;
};

/// One certificate as it is, or more as a PKIPath. A root is left out.
Token make_token(x509::Chain chain);

/// The chain in a BinarySecurityToken or a KeyIdentifier, leaf first.
x509::Chain read_token(const xml::Element& token);

/// The content of a SecurityTokenReference that names a recipient's certificate.
std::string refer_to(const x509::Certificate& certificate);

/// Whether such a reference is to this certificate: by serial number, key id or thumbprint.
bool refers_to(const xml::Element& key_info, const x509::Certificate& certificate);

}  // namespace gaards::wss
