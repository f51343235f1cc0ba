#include "clients/security.hpp"

#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"
#include "gsi/x509/trust_directory.hpp"

namespace gaards {

ClientSecurity ClientSecurity::anonymous() {
  const auto directory = x509::trust_directory_path();
  if (!is_directory(directory)) {
    throw Error(
        "there is no trust directory at {}; set X509_CERT_DIR to a copy of the "
        "certificates folder in the server's home",
        directory);
  }
  return {.trust =
              std::make_shared<x509::TrustStore>(x509::TrustDirectory::read(directory).store())};
}

ClientSecurity ClientSecurity::from_environment(const x509::Passphrase& passphrase) {
  auto security = anonymous();
  if (const auto files = x509::find_user_credential()) {
    security.credential = x509::Credential::load(files->certificate, files->key, passphrase);
  }
  return security;
}

}  // namespace gaards
