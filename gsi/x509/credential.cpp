#include "gsi/x509/credential.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"
#include "gsi/x509/proxy.hpp"

namespace gaards::x509 {
namespace {

Bundle read_key_file(const std::string& path, const Passphrase& passphrase) {
  const Secret bytes(read_file(path));
  require_private(path);
  auto bundle =
      in_context(path, [&] { return Bundle::parse_with_keys(bytes.reveal(), passphrase); });
  if (bundle.keys.size() != 1) {
    throw Error("{}: expected one private key, and found {}", path, bundle.keys.size());
  }
  return bundle;
}

std::string in_globus_folder(std::string_view name) {
  return fmt::format("{}/.globus/{}", environment("HOME").value_or(""), name);
}

// Anyone can make a file in /tmp, and so could have us act under an identity of their choosing.
bool is_own_file(const std::string& path) {
  struct stat status {};
  return lstat(path.c_str(), &status) == 0 && status.st_uid == geteuid();
}

}  // namespace

GridIdentity Credential::identity() const {
  const auto holder =
      std::ranges::find_if(chain, [](const auto& c) { return !read_proxy_info(c); });
  return (holder == chain.end() ? chain.back().issuer() : holder->subject()).identity();
}

Time Credential::not_after() const {
  return std::ranges::min(chain, {}, &Certificate::not_after).not_after();
}

Credential Credential::load(const std::string& certificate_path, const std::string& key_path,
                            const Passphrase& passphrase) {
  auto bundle = read_key_file(key_path, passphrase);
  if (certificate_path != key_path) {
    bundle.certificates = Bundle::read(certificate_path, passphrase).certificates;
  }
  if (bundle.certificates.empty()) throw Error("{}: no certificate was found", certificate_path);
  Credential credential{leaf_first(std::move(bundle.certificates)), bundle.keys.front()};
  if (credential.certificate().public_key() != credential.key) {
    throw Error("the key in {} does not belong to the certificate in {}", key_path,
                certificate_path);
  }
  return credential;
}

Secret Credential::pem() const {
  return Secret(certificate().pem() + key.private_pem().reveal() +
                chain_pem({chain.begin() + 1, chain.end()}));
}

void Credential::save(const std::string& path) const {
  write_file(path, pem().reveal(), Visibility::owner);
}

Key load_private_key(const std::string& path, const Passphrase& passphrase) {
  return read_key_file(path, passphrase).keys.front();
}

std::string proxy_path() {
  return environment("X509_USER_PROXY").value_or(fmt::format("/tmp/x509up_u{}", getuid()));
}

std::optional<CredentialFiles> find_user_credential() {
  const auto proxy = proxy_path();
  const bool named = environment("X509_USER_PROXY").has_value();
  if (named && file_exists(proxy)) return CredentialFiles{proxy, proxy};
  if (const auto certificate = environment("X509_USER_CERT")) {
    return CredentialFiles{*certificate, environment("X509_USER_KEY").value_or(*certificate)};
  }
  if (named) return std::nullopt;
  if (is_own_file(proxy)) return CredentialFiles{proxy, proxy};
  if (const auto certificate = in_globus_folder("usercert.pem"); file_exists(certificate)) {
    return CredentialFiles{certificate,
                           environment("X509_USER_KEY").value_or(in_globus_folder("userkey.pem"))};
  }
  if (const auto both = in_globus_folder("usercred.p12"); file_exists(both)) {
    return CredentialFiles{both, both};
  }
  return std::nullopt;
}

std::string trust_directory_path() {
  if (auto named = environment("X509_CERT_DIR")) return *named;
  const auto own = in_globus_folder("certificates");
  return is_directory(own) ? own : "/etc/grid-security/certificates";
}

}  // namespace gaards::x509
