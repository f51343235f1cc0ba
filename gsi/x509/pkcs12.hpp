#pragma once

#include <optional>

#include "gsi/base/function_ref.hpp"
#include "gsi/base/secret.hpp"
#include "gsi/x509/certificate.hpp"

struct PKCS12_st;

namespace gaards::x509 {

struct Pkcs12Content {
  std::optional<Key> key;  ///< The first, if there are several.
  Chain certificates;      ///< That key's comes first.
};

/// Reads a PKCS#12 file, with or without a MAC. It asks for the passphrase only if the empty one
/// does not do, and throws if that is wrong.
Pkcs12Content read_pkcs12(PKCS12_st& file, FunctionRef<std::string()> passphrase);

/// A PKCS#12 file under AES-256 and PBKDF2. The chain starts with the key's certificate.
std::string write_pkcs12(const Chain& chain, const Key& key, const Secret& passphrase);

/// Older files use RC2 or DES, which OpenSSL 3 keeps in a provider of its own.
void allow_legacy_ciphers();

}  // namespace gaards::x509
