#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "gsi/base/secret.hpp"
#include "gsi/x509/certificate.hpp"
#include "gsi/x509/crl.hpp"

namespace gaards::x509 {

/// Asked for only when a file turns out to be encrypted.
using Passphrase = std::function<Secret()>;

/// The certificates, CRLs and private keys of one file, in its order: PEM or DER, PKCS#1, PKCS#7,
/// PKCS#8 or PKCS#12.
struct Bundle {
  std::vector<Certificate> certificates;
  std::vector<Crl> crls;
  std::vector<Key> keys;

  /// Leaves private keys unread. Without a passphrase it leaves PKCS#12 unread too, since that
  /// format lets its author choose how long it takes to open.
  static Bundle parse(std::string_view bytes, const Passphrase& passphrase = {});

  static Bundle parse_with_keys(std::string_view bytes, const Passphrase& passphrase);

  /// As parse, with the path in front of any error.
  static Bundle read(const std::string& path, const Passphrase& passphrase = {});
};

/// Puts first the certificate that issued no other, and its issuers after it in order. Any others
/// follow. Files from browsers and CAs come in every order.
Chain leaf_first(std::vector<Certificate> certificates);

/// Each once, but not one that has issued another of them. Throws if there are none, or over 100.
std::vector<Certificate> leaves_of(const std::vector<Certificate>& certificates);

}  // namespace gaards::x509
