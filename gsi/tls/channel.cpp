#include "gsi/tls/channel.hpp"

#include <array>
#include <mutex>

#include "gsi/base/openssl.hpp"
#include "gsi/tls/context.hpp"
#include "gsi/tls/openssl_channel.hpp"
#include "gsi/tls/ssl3.hpp"

namespace gaards::tls {
namespace {

/// A record's header, then a hello's type, length and version.
constexpr std::size_t hello_head = 11;
constexpr char handshake_record = 22;

/// Reads the start of a connection to learn its version, and then gives those bytes again.
class PeekingPipe final : public Pipe {
 public:
  explicit PeekingPipe(std::shared_ptr<Pipe> pipe) : pipe_(std::move(pipe)) {}

  Status peek() {
    while (head_.empty() || (head_.front() == handshake_record && head_.size() < hello_head)) {
      std::array<char, hello_head> buffer{};
      const auto [status, count] = pipe_->read(std::span(buffer).first(hello_head - head_.size()));
      if (status != Status::done) return status;
      head_.append(buffer.data(), count);
    }
    return Status::done;
  }

  bool is_ssl3_hello() const {
    return head_.front() == handshake_record && head_.ends_with(std::string_view("\3\0", 2));
  }

  Result read(std::span<char> buffer) override {
    if (head_.empty()) return pipe_->read(buffer);
    const auto count = head_.copy(buffer.data(), buffer.size());
    head_.erase(0, count);
    return {Status::done, count};
  }

  Result write(std::string_view bytes) override { return pipe_->write(bytes); }

 private:
  std::shared_ptr<Pipe> pipe_;
  std::string head_;
};

/// Becomes NSS's channel for an SSL 3.0 hello, and OpenSSL's for anything else.
class EitherChannel final : public Channel {
 public:
  EitherChannel(std::shared_ptr<Pipe> pipe, SSL_CTX* context, const Ssl3Server& ssl3)
      : pipe_(std::make_shared<PeekingPipe>(std::move(pipe))), context_(context), ssl3_(ssl3) {}

  Status handshake() override {
    const auto status = choose();
    return status == Status::done ? chosen_->handshake() : status;
  }

  Result read(std::span<char> buffer) override {
    const auto status = choose();
    return status == Status::done ? chosen_->read(buffer) : Result{status};
  }

  Result write(std::string_view bytes) override {
    return chosen_ ? chosen_->write(bytes) : Result{};
  }

  bool may_hold_input() const override { return !chosen_ || chosen_->may_hold_input(); }

  void shut_down() override {
    if (chosen_) chosen_->shut_down();
  }

  x509::Chain peer_chain() const override {
    return chosen_ ? chosen_->peer_chain() : x509::Chain();
  }
  std::string failure() const override { return chosen_ ? chosen_->failure() : ""; }
  Protocol protocol() const override { return chosen_ ? chosen_->protocol() : Protocol::none; }
  std::optional<Secret> export_key(std::string_view label) const override {
    return chosen_ ? chosen_->export_key(label) : std::nullopt;
  }

 private:
  Status choose() {
    if (chosen_) return Status::done;
    if (const auto status = pipe_->peek(); status != Status::done) return status;
    chosen_ = pipe_->is_ssl3_hello() ? ssl3_.accept(pipe_) : accept_tls(context_, pipe_);
    return Status::done;
  }

  std::shared_ptr<PeekingPipe> pipe_;
  SSL_CTX* context_;
  const Ssl3Server& ssl3_;
  std::unique_ptr<Channel> chosen_;
};

Owned<SSL_CTX> channel_context(const std::optional<x509::Credential>& credential,
                               const Profile& profile, Use use) {
  auto context = own(SSL_CTX_new(TLS_method()));
  configure(context.get(), credential, profile);
  if (use == Use::gsi) SSL_CTX_set_max_proto_version(context.get(), TLS1_2_VERSION);
  // Globus closes without close_notify. HTTP's or XML's own framing shows a message cut short.
  SSL_CTX_set_options(context.get(),
                      SSL_OP_IGNORE_UNEXPECTED_EOF | SSL_OP_CIPHER_SERVER_PREFERENCE);
  SSL_CTX_set_mode(context.get(), SSL_MODE_RELEASE_BUFFERS | SSL_MODE_ENABLE_PARTIAL_WRITE |
                                      SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER);
  SSL_CTX_set_read_ahead(context.get(), 1);
  return context;
}

}  // namespace

struct Acceptor::Authorities {
  std::mutex mutex;
  std::vector<x509::Name> names;

  static int on_hello(SSL* connection, int* /*alert*/, void* self) {
    const unsigned char* offered = nullptr;
    std::size_t size = 0;
    SSL_client_hello_get0_ext(connection, TLSEXT_TYPE_application_layer_protocol_negotiation,
                              &offered, &size);
    if (as_text(offered, size).find("\x02h2") == std::string_view::npos)
      return SSL_CLIENT_HELLO_SUCCESS;
    auto& authorities = *static_cast<Authorities*>(self);
    const std::lock_guard lock(authorities.mutex);
    Owned<STACK_OF(X509_NAME)> list(sk_X509_NAME_new_null());
    for (const auto& name : authorities.names) {
      auto* copy = X509_NAME_dup(name.get());
      if (copy != nullptr && sk_X509_NAME_push(list.get(), copy) <= 0) X509_NAME_free(copy);
    }
    SSL_set_client_CA_list(connection, list.release());
    return SSL_CLIENT_HELLO_SUCCESS;
  }
};

void Acceptor::name_authorities(const std::vector<x509::Name>& names) const {
  constexpr std::size_t most_bytes = 30'000;  // Java refuses a handshake message past 32 KiB.
  std::size_t bytes = 0;
  for (const auto& name : names) bytes += 2 + name.der().size();
  const std::lock_guard lock(authorities_->mutex);
  authorities_->names = bytes <= most_bytes ? names : std::vector<x509::Name>();
}

Acceptor::Acceptor(const x509::Credential& credential, const Profile& profile,
                   const std::optional<x509::Credential>& for_ssl3, Use use)
    : authorities_(std::make_shared<Authorities>()),
      context_(channel_context(credential, profile, use)) {
  SSL_CTX_set_client_hello_cb(context_.get(), Authorities::on_hello, authorities_.get());
  static const PeerCheck later = [](const x509::Chain&) { return true; };
  check_peers_with(context_.get(), later);
  if (!for_ssl3) return;
  ssl3_ = std::make_shared<Ssl3Server>(*for_ssl3, profile);
  ssl3_key_ = for_ssl3->key;
}

std::unique_ptr<Channel> Acceptor::open(std::shared_ptr<Pipe> pipe) const {
  if (!ssl3_) return accept_tls(context_.get(), std::move(pipe));
  return std::make_unique<EitherChannel>(std::move(pipe), context_.get(), *ssl3_);
}

std::unique_ptr<Channel> Acceptor::open(int socket) const {
  return open(std::make_shared<SocketPipe>(socket));
}

std::unique_ptr<Channel> connect_gsi(std::shared_ptr<Pipe> pipe,
                                     const std::optional<x509::Credential>& credential,
                                     const Profile& profile, PeerCheck check) {
  return connect_tls(channel_context(credential, profile, Use::gsi).get(), std::move(pipe),
                     std::move(check));
}

}  // namespace gaards::tls
