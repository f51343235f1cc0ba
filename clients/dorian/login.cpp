#include "clients/dorian/login.hpp"

namespace gaards::dorian {
namespace {

x509::Credential with_key(x509::Chain chain, const x509::Key& key) {
  if (chain.empty() || chain.front().public_key() != key) {
    throw Error("Dorian returned a certificate for another key");
  }
  return {std::move(chain), key};
}

}  // namespace

x509::Credential log_in(Client& dorian, authn::IdentityProvider& provider,
                        const authn::Login& login, const LoginOptions& options) {
  if (!options.bind_key) return exchange_assertion(dorian, provider.authenticate(login), options);
  const auto key = x509::Key::generate_rsa();
  const auto assertion = provider.authenticate_with_key(login, key, "");
  return with_key(
      dorian.request_bound_certificate(assertion, key, options.lifetime, options.proxy_path_length),
      key);
}

x509::Credential exchange_assertion(Client& dorian, const std::string& assertion,
                                    const LoginOptions& options) {
  const auto key = x509::Key::generate_rsa();
  if (const auto length = options.proxy_path_length) {
    return with_key(dorian.create_proxy(assertion, key, options.lifetime, *length), key);
  }
  return with_key({dorian.request_certificate(assertion, key, options.lifetime)}, key);
}

}  // namespace gaards::dorian
