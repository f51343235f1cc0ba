#include "gsi/gss/context.hpp"

#include "gsi/base/error.hpp"

namespace gaards::gss {
namespace {

constexpr std::size_t largest_handshake = 64 << 10;

bool has_finished_handshake(tls::Channel& channel) {
  const auto status = channel.handshake();
  if (status == tls::Pipe::Status::closed)
    throw Error("the handshake failed: {}", channel.failure());
  return status == tls::Pipe::Status::done;
}

}  // namespace

ServerContext::ServerContext(const tls::Acceptor& acceptor)
    : acceptor_(acceptor),
      pipe_(std::make_shared<tls::MemoryPipe>()),
      channel_(acceptor.open(pipe_)) {}

std::string ServerContext::step(std::string_view token, const Admit& admit) {
  if (is_established()) throw Error("the context is established already");
  if (from_client_.size() + token.size() > largest_handshake)
    throw Error("the handshake is larger than the limit of {} bytes", largest_handshake);
  if (!protector_) return shake_hands(token, admit);
  const auto plain = protector_->unwrap(token);
  std::string_view rest = plain;
  delegation_.feed(rest);
  if (!rest.empty()) throw Error("there is more after the handshake's end");
  if (delegation_.stage() != DelegationReceiver::Stage::request) return "";
  return protector_->wrap(delegation_.make_request(peer_chain_, request_digest_));
}

std::string ServerContext::shake_hands(std::string_view token, const Admit& admit) {
  from_client_ += token;
  pipe_->feed(token);
  const bool has_finished = has_finished_handshake(*channel_);
  auto reply = pipe_->drain();
  from_server_ += reply;
  if (!has_finished) return reply;

  const auto protocol = channel_->protocol();
  if (!encrypts(protocol)) throw Error("a context needs a cipher that encrypts");
  admit(peer_chain_ = channel_->peer_chain());
  if (is_ssl3(protocol)) request_digest_ = Digest::sha1;
  protector_ = is_ssl3(protocol)
                   ? protect_with_ssl3(from_client_, from_server_, acceptor_.ssl3_key().value())
                   : protect_with_tls(std::move(channel_), pipe_, true);
  channel_.reset();
  std::string().swap(from_client_);
  std::string().swap(from_server_);
  return reply;
}

std::unique_ptr<Protector> initiate(const Initiator& initiator,
                                    const std::function<std::string(std::string_view)>& exchange) {
  const auto pipe = std::make_shared<tls::MemoryPipe>();
  auto channel = tls::connect_gsi(pipe, initiator.credential, initiator.profile, initiator.check);
  while (!has_finished_handshake(*channel)) {
    const auto token = pipe->drain();
    if (token.empty()) throw Error("the server broke off the handshake");
    pipe->feed(exchange(token));
  }
  auto protector = protect_with_tls(std::move(channel), pipe, false);
  const auto request =
      exchange(protector->wrap(initiator.delegation ? delegation_follows : no_delegation));
  if (initiator.delegation) {
    exchange(protector->wrap(answer_request(protector->unwrap(request),
                                            initiator.credential.value(), initiator.profile,
                                            system_clock().now(), *initiator.delegation)));
  }
  return protector;
}

}  // namespace gaards::gss
