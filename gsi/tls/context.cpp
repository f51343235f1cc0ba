#include "gsi/tls/context.hpp"

#include "gsi/base/openssl.hpp"

namespace gaards::tls {
namespace {

int run_peer_check(X509_STORE_CTX* verification, void* check) {
  x509::Chain chain;
  const auto* sent = X509_STORE_CTX_get0_untrusted(verification);
  for (int i = 0; i < sk_X509_num(sent); ++i)
    chain.push_back(x509::Certificate::share(sk_X509_value(sent, i)));
  if ((*static_cast<const PeerCheck*>(check))(chain)) return 1;
  X509_STORE_CTX_set_error(verification, X509_V_ERR_CERT_REJECTED);
  return 0;
}

}  // namespace

void configure(SSL_CTX* context, const std::optional<x509::Credential>& credential,
               const Profile& profile) {
  ensure(SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION) == 1 &&
             SSL_CTX_set_cipher_list(context, "ECDHE+AESGCM:ECDHE+CHACHA20") == 1,
         "cannot set up TLS");
  // Level 0 lets OpenSSL handle SHA-1 certificates and RSA-1024. The ciphers stay as above.
  SSL_CTX_set_security_level(context, profile.is_legacy() ? 0 : 2);
  // A resumed session would have lost its peer's chain.
  SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
  SSL_CTX_set_num_tickets(context, 0);
  SSL_CTX_set_options(context, SSL_OP_NO_TICKET | SSL_OP_NO_RENEGOTIATION | SSL_OP_NO_COMPRESSION);
  SSL_CTX_set_mode(context, SSL_MODE_NO_AUTO_CHAIN);
  if (!credential) return;

  for (const auto& certificate : credential->chain) {
    const auto what = "certificate " + certificate.label();
    if (certificate.is_self_signed() && certificate != credential->certificate()) continue;
    profile.require_strong(certificate.public_key(), what);
    profile.require_strong(certificate.signature_digest(), what);
    ensure(certificate == credential->certificate()
               ? SSL_CTX_use_certificate(context, certificate.get()) == 1
               : SSL_CTX_add1_chain_cert(context, certificate.get()) == 1,
           "cannot use " + what);
  }
  ensure(SSL_CTX_use_PrivateKey(context, credential->key.get()) == 1, "cannot use the private key");
}

void check_peers_with(SSL_CTX* context, const PeerCheck& check) {
  SSL_CTX_set_verify(context, SSL_VERIFY_PEER, nullptr);
  SSL_CTX_set_cert_verify_callback(context, run_peer_check, const_cast<PeerCheck*>(&check));
}

}  // namespace gaards::tls
