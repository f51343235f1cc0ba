#include "clients/security.hpp"

#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "gsi/x509/bundle.hpp"
#include "gsi/x509/trust_directory.hpp"
#include "gsi/x509/validator.hpp"

namespace gaards {

std::optional<std::string> ClientSecurity::objection_to(const x509::Chain& chain,
                                                        const std::string& host) const {
  const auto refusal = refusal_of(chain, host);
  return refusal ? std::optional<std::string>(refusal->what()) : std::nullopt;
}

std::optional<Error> ClientSecurity::refusal_of(const x509::Chain& chain,
                                                const std::string& host) const {
  const auto verdict = x509::validate(
      chain, *trust,
      {.now = system_clock().now(),
       .profile = profile,
       .tolerate_outdated_crl = tolerate_outdated_crl,
       .usage = server_identity.empty() ? x509::Usage::server : x509::Usage::either});
  if (!verdict.valid)
    return Error(Reason{verdict.code}, "the server is not trusted: {}", verdict.reason);
  if (!server_identity.empty() &&
      verdict.identity.str() != x509::usual_spelling(server_identity.str())) {
    return Error("the server is {}, and should be {}", quote(verdict.identity.str()),
                 quote(server_identity.str()));
  }
  if (server_identity.empty() && !verdict.path.front().names_host(host)) {
    return Error("the server's certificate {} is not for the host {}; use the name in it",
                 verdict.path.front().label(), host);
  }
  if (on_accepted) on_accepted(verdict.path);
  return std::nullopt;
}

ClientSecurity ClientSecurity::anonymous() {
  const auto directory = x509::trust_directory_path();
  if (file_exists(directory) && !is_directory(directory)) {
    auto trust = std::make_shared<x509::TrustStore>();
    const auto bundle = x509::Bundle::read(directory);
    for (const auto& each : bundle.certificates) trust->add(each);
    for (const auto& each : bundle.crls) trust->add(each);
    return {.trust = std::move(trust)};
  }
  if (!is_directory(directory)) {
    throw Error(
        "there is no trust directory at {}; run the gaards connect line that your administrator "
        "hands out, or set X509_CERT_DIR to the server's ca.pem or a copy of its certificates "
        "folder",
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
