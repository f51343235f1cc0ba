#pragma once

#include <optional>
#include <string>

#include "gsi/x509/bundle.hpp"

namespace gaards::x509 {

/// A private key with the chain that vouches for it.
struct Credential {
  Chain chain;
  Key key;

  const Certificate& certificate() const { return chain.front(); }

  /// The subject of the first certificate that is not a proxy.
  GridIdentity identity() const;

  /// When the first of its certificates ends.
  Time not_after() const;

  /// Reads a certificate file and a key file, which may be one file. The key must fit a
  /// certificate, and its file must be closed to other users.
  static Credential load(const std::string& certificate_path, const std::string& key_path,
                         const Passphrase& passphrase = {});

  /// As in a Globus proxy file: the certificate, its key, then the issuers.
  Secret pem() const;

  /// Writes that, for its owner alone.
  void save(const std::string& path) const;
};

/// Reads the one private key of a file that is closed to other users.
Key load_private_key(const std::string& path, const Passphrase& passphrase = {});

/// X509_USER_PROXY, or /tmp/x509up_u<uid>.
std::string proxy_path();

struct CredentialFiles {
  std::string certificate;
  std::string key;
};

/// Where this user's credential is, in Globus's order: X509_USER_PROXY; X509_USER_CERT with
/// X509_USER_KEY; the default proxy; usercert.pem with userkey.pem, or usercred.p12, in ~/.globus.
std::optional<CredentialFiles> find_user_credential();

/// X509_CERT_DIR, or ~/.globus/certificates if it is there, or /etc/grid-security/certificates.
std::string trust_directory_path();

}  // namespace gaards::x509
