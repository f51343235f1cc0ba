#include "gsi/tls/openssl_channel.hpp"

#include "gsi/base/openssl.hpp"
#include "gsi/tls/context.hpp"

namespace gaards::tls {
namespace {

Pipe& pipe_of(BIO* bio) { return *static_cast<Pipe*>(BIO_get_data(bio)); }

int bio_outcome(BIO* bio, Pipe::Result result, int direction, std::size_t* count) {
  BIO_clear_retry_flags(bio);
  *count = result.bytes;
  if (result.status == Pipe::Status::done) return 1;
  BIO_set_flags(bio, result.status == Pipe::Status::closed ? BIO_FLAGS_IN_EOF
                                                           : direction | BIO_FLAGS_SHOULD_RETRY);
  return 0;
}

const BIO_METHOD* pipe_method() {
  static const auto* const method = [] {
    auto* made = BIO_meth_new(BIO_get_new_index() | BIO_TYPE_SOURCE_SINK, "pipe");
    ensure(made != nullptr, "out of memory");
    BIO_meth_set_read_ex(made, [](BIO* bio, char* buffer, std::size_t size, std::size_t* count) {
      return bio_outcome(bio, pipe_of(bio).read({buffer, size}), BIO_FLAGS_READ, count);
    });
    BIO_meth_set_write_ex(
        made, [](BIO* bio, const char* bytes, std::size_t size, std::size_t* count) {
          return bio_outcome(bio, pipe_of(bio).write({bytes, size}), BIO_FLAGS_WRITE, count);
        });
    BIO_meth_set_ctrl(made, [](BIO* bio, int command, long, void*) -> long {
      if (command == BIO_CTRL_EOF) return BIO_test_flags(bio, BIO_FLAGS_IN_EOF) != 0;
      return command == BIO_CTRL_FLUSH;
    });
    return made;
  }();
  return method;
}

/// Looking is far quicker than clearing.
void forget_errors() {
  if (ERR_peek_error() != 0) ERR_clear_error();
}

class OpenSslChannel final : public Channel {
 public:
  /// With a check it is the client's end.
  OpenSslChannel(SSL_CTX* context, std::shared_ptr<Pipe> pipe, PeerCheck check)
      : pipe_(std::move(pipe)), check_(std::move(check)) {
    if (check_) check_peers_with(context, check_);
    ssl_ = own(SSL_new(context));
    auto* bio = own(BIO_new(pipe_method())).release();
    BIO_set_data(bio, pipe_.get());
    BIO_set_init(bio, 1);
    SSL_set_bio(ssl_.get(), bio, bio);
    (check_ ? SSL_set_connect_state : SSL_set_accept_state)(ssl_.get());
  }

  Status handshake() override {
    ERR_clear_error();
    return status_of(SSL_do_handshake(ssl_.get()));
  }

  Result read(std::span<char> buffer) override {
    std::size_t count = 0;
    forget_errors();
    const int outcome = SSL_read_ex(ssl_.get(), buffer.data(), buffer.size(), &count);
    return {status_of(outcome), count};
  }

  Result write(std::string_view bytes) override {
    std::size_t count = 0;
    forget_errors();
    const int outcome = SSL_write_ex(ssl_.get(), bytes.data(), bytes.size(), &count);
    return {status_of(outcome), count};
  }

  bool may_hold_input() const override { return SSL_has_pending(ssl_.get()) == 1; }

  void shut_down() override {
    if (!broken_ && SSL_is_init_finished(ssl_.get()) == 1) SSL_shutdown(ssl_.get());
    ERR_clear_error();
  }

  x509::Chain peer_chain() const override {
    auto* leaf = SSL_get0_peer_certificate(ssl_.get());
    if (leaf == nullptr) return {};
    // OpenSSL lists the leaf among the others on the client's end only.
    x509::Chain chain{x509::Certificate::share(leaf)};
    const auto* rest = SSL_get_peer_cert_chain(ssl_.get());
    for (int i = check_ ? 1 : 0; i < sk_X509_num(rest); ++i)
      chain.push_back(x509::Certificate::share(sk_X509_value(rest, i)));
    return chain;
  }

  std::string failure() const override {
    const char* reason = ERR_reason_error_string(error_);
    if (reason == nullptr) return "";
    const int code = ERR_GET_REASON(error_);
    const bool is_old = code == SSL_R_UNSUPPORTED_PROTOCOL || code == SSL_R_VERSION_TOO_LOW;
    return is_old ? "the peer offers nothing from TLS 1.2 on; only the cagrid profile allows the "
                    "SSL 3.0 of Globus 4"
                  : reason;
  }

  Protocol protocol() const override {
    return SSL_version(ssl_.get()) == TLS1_3_VERSION ? Protocol::tls13 : Protocol::tls12;
  }

  std::optional<Secret> export_key(std::string_view label) const override {
    std::string key(32, '\0');
    ensure(SSL_export_keying_material(ssl_.get(), as_writable_bytes(key), key.size(), label.data(),
                                      label.size(), nullptr, 0, 0) == 1,
           "cannot derive a key from the connection");
    return Secret(std::move(key));
  }

 private:
  Status status_of(int outcome) {
    if (outcome == 1) return Status::done;
    const int error = SSL_get_error(ssl_.get(), outcome);
    if (error == SSL_ERROR_WANT_READ) return Status::want_read;
    if (error == SSL_ERROR_WANT_WRITE) return Status::want_write;
    broken_ = error != SSL_ERROR_ZERO_RETURN;
    error_ = ERR_peek_error();
    ERR_clear_error();
    return Status::closed;
  }

  std::shared_ptr<Pipe> pipe_;
  PeerCheck check_;
  Owned<SSL> ssl_;
  bool broken_ = false;
  unsigned long error_ = 0;
};

}  // namespace

std::unique_ptr<Channel> accept_tls(SSL_CTX* context, std::shared_ptr<Pipe> pipe) {
  return std::make_unique<OpenSslChannel>(context, std::move(pipe), nullptr);
}

std::unique_ptr<Channel> connect_tls(SSL_CTX* context, std::shared_ptr<Pipe> pipe,
                                     PeerCheck check) {
  ensure(check != nullptr, "a client must check its server");
  return std::make_unique<OpenSslChannel>(context, std::move(pipe), std::move(check));
}

}  // namespace gaards::tls
