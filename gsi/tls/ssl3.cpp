#include "gsi/tls/ssl3.hpp"

#include <prerror.h>
#include <ssl.h>
#include <sslproto.h>

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/tls/nss.hpp"

namespace gaards::tls {
namespace {

constexpr std::string_view cannot_set_up = "cannot set up SSL 3.0";

using Descriptor = nss::Held<PRFileDesc>;

void set_option(const Descriptor& ssl, PRInt32 option, PRIntn value) {
  nss::check(SSL_OptionSet(ssl.get(), option, value) == SECSuccess, cannot_set_up);
}

Descriptor open_ssl(nss::Link& link, PRFileDesc* model) {
  auto below = nss::open_descriptor(link);
  nss::check(SSL_ImportFD(model, below.get()) != nullptr, cannot_set_up);
  return below;  // NSS puts its layer in the place of the one that it was given.
}

Descriptor open_configured(nss::Link& link, const Profile& profile, PRUint16 newest_version) {
  profile.require_legacy("this needs SSL 3.0");
  nss::start();
  auto ssl = open_ssl(link, nullptr);
  const SSLVersionRange versions{SSL_LIBRARY_VERSION_3_0, newest_version};
  nss::check(SSL_VersionRangeSet(ssl.get(), &versions) == SECSuccess, cannot_set_up);
  for (const auto suite : std::span(SSL_GetImplementedCiphers(), SSL_GetNumImplementedCiphers()))
    SSL_CipherPrefSet(ssl.get(), suite, suite == TLS_RSA_WITH_3DES_EDE_CBC_SHA);
  set_option(ssl, SSL_NO_CACHE, PR_TRUE);
  set_option(ssl, SSL_ENABLE_RENEGOTIATION, SSL_RENEGOTIATE_NEVER);
  return ssl;
}

x509::Chain chain_sent_to(PRFileDesc* ssl) {
  x509::Chain chain;
  const nss::Held<CERTCertList> sent(SSL_PeerCertificateChain(ssl));
  if (!sent) return chain;
  for (auto* node = CERT_LIST_HEAD(sent); !CERT_LIST_END(node, sent); node = CERT_LIST_NEXT(node)) {
    const auto& der = node->cert->derCert;
    chain.push_back(x509::Certificate::from_der(as_text(der.data, der.len)));
  }
  return chain;
}

class NssChannel final : public Channel {
 public:
  /// The server's end, like its model.
  NssChannel(std::shared_ptr<Pipe> pipe, PRFileDesc* model)
      : link_{std::move(pipe)}, ssl_(open_ssl(link_, model)) {
    begin(PR_TRUE);
  }

  /// The client's end.
  NssChannel(std::shared_ptr<Pipe> pipe, const std::optional<x509::Credential>& credential,
             const Profile& profile, PeerCheck check, bool is_fallback)
      : link_{std::move(pipe)},
        check_(std::move(check)),
        ssl_(open_configured(link_, profile, SSL_LIBRARY_VERSION_3_0)) {
    if (!check_) throw Error("a client must check its server");
    set_option(ssl_, SSL_ENABLE_FALLBACK_SCSV, is_fallback ? PR_TRUE : PR_FALSE);
    if (credential) SSL_GetClientAuthDataHook(ssl_.get(), present, &own_.emplace(*credential));
    begin(PR_FALSE);
  }

  Status handshake() override {
    if (protocol_ != Protocol::none) return Status::done;
    if (SSL_ForceHandshake(ssl_.get()) != SECSuccess) return status_of_failure();
    SSLChannelInfo agreed{};
    if (SSL_GetChannelInfo(ssl_.get(), &agreed, sizeof agreed) != SECSuccess ||
        agreed.protocolVersion != SSL_LIBRARY_VERSION_3_0) {
      failure_ = "the hello began as SSL 3.0, and was not";
      return Status::closed;
    }
    protocol_ = agreed.cipherSuite == TLS_RSA_WITH_3DES_EDE_CBC_SHA ? Protocol::ssl3
                                                                    : Protocol::ssl3_unencrypted;
    return Status::done;
  }

  Result read(std::span<char> buffer) override {
    if (const auto status = handshake(); status != Status::done) return {status};
    return result_of(PR_Read(ssl_.get(), buffer.data(), static_cast<PRInt32>(buffer.size())));
  }

  Result write(std::string_view bytes) override {
    if (const auto status = handshake(); status != Status::done) return {status};
    bytes = bytes.substr(0, 1 << 20);
    return result_of(PR_Write(ssl_.get(), bytes.data(), static_cast<PRInt32>(bytes.size())));
  }

  void shut_down() override { PR_Shutdown(ssl_.get(), PR_SHUTDOWN_SEND); }
  x509::Chain peer_chain() const override { return chain_; }
  std::string failure() const override { return failure_; }
  Protocol protocol() const override { return protocol_; }

  // Closing says goodbye, and the socket's number may belong to another connection by now.
  ~NssChannel() override { link_.pipe = std::make_shared<MemoryPipe>(); }

 private:
  void begin(PRBool as_server) {
    nss::check(SSL_AuthCertificateHook(ssl_.get(), receive_chain, this) == SECSuccess &&
                   SSL_ResetHandshake(ssl_.get(), as_server) == SECSuccess,
               cannot_set_up);
  }

  // NSS goes on to check that the peer holds the leaf's key.
  static SECStatus receive_chain(void* self, PRFileDesc* ssl, PRBool, PRBool) {
    auto& channel = *static_cast<NssChannel*>(self);
    try {
      channel.chain_ = chain_sent_to(ssl);
      if (!channel.check_ || channel.check_(channel.chain_)) return SECSuccess;
    } catch (const std::exception& error) {
      channel.failure_ = error.what();
    }
    PR_SetError(PR_NO_ACCESS_RIGHTS_ERROR, 0);
    return SECFailure;
  }

  static SECStatus present(void* own, PRFileDesc*, CERTDistNames*, CERTCertificate** certificate,
                           SECKEYPrivateKey** key) {
    const auto& identity = *static_cast<const nss::Identity*>(own);
    *certificate = CERT_DupCertificate(identity.chain.front().get());
    *key = SECKEY_CopyPrivateKey(identity.key.get());
    return *key == nullptr ? SECFailure : SECSuccess;
  }

  Result result_of(PRInt32 count) {
    if (count > 0) return {Status::done, static_cast<std::size_t>(count)};
    return {count == 0 ? Status::closed : status_of_failure()};
  }

  Status status_of_failure() {
    const auto code = PR_GetError();
    if (code == PR_WOULD_BLOCK_ERROR)
      return link_.write_waits ? Status::want_write : Status::want_read;
    if (failure_.empty() && code != PR_CONNECT_RESET_ERROR && code != PR_END_OF_FILE_ERROR)
      failure_ = "SSL 3.0: " + nss::last_error();
    return Status::closed;
  }

  nss::Link link_;
  PeerCheck check_;
  std::optional<nss::Identity> own_;
  x509::Chain chain_;
  std::string failure_;
  Protocol protocol_ = Protocol::none;
  Descriptor ssl_;
};

}  // namespace

struct Ssl3Server::Model {
  nss::Link link{std::make_shared<MemoryPipe>()};
  Descriptor ssl;
};

// Only SSL 3.0 hellos come here. Knowing of TLS makes NSS refuse one that says it is a fallback.
Ssl3Server::Ssl3Server(const x509::Credential& credential, const Profile& profile)
    : model_(std::make_unique<Model>()) {
  const auto& ssl = model_->ssl =
      open_configured(model_->link, profile, SSL_LIBRARY_VERSION_TLS_1_2);
  set_option(ssl, SSL_REQUEST_CERTIFICATE, PR_TRUE);
  set_option(ssl, SSL_REQUIRE_CERTIFICATE, SSL_REQUIRE_NEVER);
  const nss::Identity identity(credential);
  std::vector<SECItem> encoded;
  encoded.reserve(identity.chain.size());
  for (const auto& certificate : identity.chain) encoded.push_back(certificate->derCert);
  const CERTCertificateList chain{encoded.data(), static_cast<int>(encoded.size()), nullptr};
  const SSLExtraServerCertData extra{.authType = ssl_auth_rsa_decrypt, .certChain = &chain};
  nss::check(SSL_CipherPrefSet(ssl.get(), TLS_RSA_WITH_NULL_MD5, PR_TRUE) == SECSuccess &&
                 SSL_ConfigServerCert(ssl.get(), identity.chain.front().get(), identity.key.get(),
                                      &extra, sizeof extra) == SECSuccess,
             "cannot serve SSL 3.0 with " + credential.certificate().label());
}

Ssl3Server::~Ssl3Server() = default;

std::unique_ptr<Channel> Ssl3Server::accept(std::shared_ptr<Pipe> pipe) const {
  return std::make_unique<NssChannel>(std::move(pipe), model_->ssl.get());
}

std::unique_ptr<Channel> connect_ssl3(std::shared_ptr<Pipe> pipe,
                                      const std::optional<x509::Credential>& credential,
                                      const Profile& profile, PeerCheck check) {
  return std::make_unique<NssChannel>(std::move(pipe), credential, profile, std::move(check), true);
}

std::unique_ptr<Channel> connect_as_globus4(std::shared_ptr<Pipe> pipe,
                                            const std::optional<x509::Credential>& credential,
                                            const Profile& profile, PeerCheck check) {
  return std::make_unique<NssChannel>(std::move(pipe), credential, profile, std::move(check),
                                      false);
}

}  // namespace gaards::tls
