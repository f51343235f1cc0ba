#include "gsi/tls/channel.hpp"

#include "gsi/base/openssl.hpp"
#include "gsi/tls/context.hpp"

namespace gaards::tls {
namespace {

class OpenSslChannel final : public Channel {
 public:
  OpenSslChannel(SSL_CTX* context, int socket) : ssl_(own(SSL_new(context))) {
    ensure(SSL_set_fd(ssl_.get(), socket) == 1, "out of memory");
    SSL_set_accept_state(ssl_.get());
  }

  Result read(std::span<char> buffer) override {
    std::size_t count = 0;
    ERR_clear_error();
    const int outcome = SSL_read_ex(ssl_.get(), buffer.data(), buffer.size(), &count);
    return {status_of(outcome), count};
  }

  Result write(std::string_view bytes) override {
    std::size_t count = 0;
    ERR_clear_error();
    const int outcome = SSL_write_ex(ssl_.get(), bytes.data(), bytes.size(), &count);
    return {status_of(outcome), count};
  }

  void shut_down() override {
    if (!broken_ && SSL_is_init_finished(ssl_.get()) == 1) SSL_shutdown(ssl_.get());
    ERR_clear_error();
  }

  x509::Chain peer_chain() const override {
    auto* leaf = SSL_get0_peer_certificate(ssl_.get());
    if (leaf == nullptr) return {};
    x509::Chain chain{x509::Certificate::share(leaf)};
    const auto* rest = SSL_get_peer_cert_chain(ssl_.get());
    for (int i = 0; i < sk_X509_num(rest); ++i)
      chain.push_back(x509::Certificate::share(sk_X509_value(rest, i)));
    return chain;
  }

  std::string failure() const override { return reason_ == nullptr ? "" : reason_; }

 private:
  Status status_of(int outcome) {
    if (outcome == 1) return Status::done;
    const int error = SSL_get_error(ssl_.get(), outcome);
    if (error == SSL_ERROR_WANT_READ) return Status::want_read;
    if (error == SSL_ERROR_WANT_WRITE) return Status::want_write;
    broken_ = error != SSL_ERROR_ZERO_RETURN;
    reason_ = ERR_reason_error_string(ERR_peek_error());
    ERR_clear_error();
    return Status::closed;
  }

  Owned<SSL> ssl_;
  bool broken_ = false;
  const char* reason_ = nullptr;
};

}  // namespace

Acceptor::Acceptor(const x509::Credential& credential, const Profile& profile)
    : context_(own(SSL_CTX_new(TLS_server_method()))) {
  static const PeerCheck later = [](const x509::Chain&) { return true; };
  configure(context_.get(), credential, profile);
  check_peers_with(context_.get(), later);
  // Globus clients close without close_notify. HTTP's own framing shows a message cut short.
  SSL_CTX_set_options(context_.get(),
                      SSL_OP_IGNORE_UNEXPECTED_EOF | SSL_OP_CIPHER_SERVER_PREFERENCE);
  SSL_CTX_set_mode(context_.get(), SSL_MODE_RELEASE_BUFFERS | SSL_MODE_ENABLE_PARTIAL_WRITE |
                                       SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER);
  SSL_CTX_set_read_ahead(context_.get(), 1);
}

std::unique_ptr<Channel> Acceptor::open(int socket) const {
  return std::make_unique<OpenSslChannel>(context_.get(), socket);
}

}  // namespace gaards::tls
