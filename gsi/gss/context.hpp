#pragma once

#include <functional>

#include "gsi/gss/delegation.hpp"
#include "gsi/gss/protector.hpp"

// GSI's security contexts: a handshake and the delegation exchange, whose records travel as tokens
// inside other messages. Each is for one thread at a time.
namespace gaards::gss {

class ServerContext {
 public:
  /// Throws to refuse a client, before any key is made for it.
  using Admit = std::function<void(const x509::Chain&)>;

  explicit ServerContext(const tls::Acceptor& acceptor);

  /// Takes the client's next token, and returns ours, which may be empty. Throws if the context
  /// cannot be established.
  std::string step(std::string_view token, const Admit& admit);

  bool is_established() const { return delegation_.stage() == DelegationReceiver::Stage::done; }

  // These are known once it is established.
  Protector& protector() const { return *protector_; }
  const x509::Chain& peer_chain() const { return peer_chain_; }
  const auto& delegated() const { return delegation_.credential(); }

 private:
  std::string shake_hands(std::string_view token, const Admit& admit);

  const tls::Acceptor& acceptor_;
  std::shared_ptr<tls::MemoryPipe> pipe_;
  std::unique_ptr<tls::Channel> channel_;
  std::string from_client_;
  std::string from_server_;
  Digest request_digest_ = Digest::sha256;
  x509::Chain peer_chain_;
  std::unique_ptr<Protector> protector_;
  DelegationReceiver delegation_;
};

struct Initiator {
  std::optional<x509::Credential> credential;
  Profile profile;
  tls::PeerCheck check;

  /// The lifetime of the proxy to delegate, if one is.
  std::optional<Duration> delegation;
};

/// Establishes a context over TLS 1.2. `exchange` sends a token, and returns the server's.
std::unique_ptr<Protector> initiate(const Initiator& initiator,
                                    const std::function<std::string(std::string_view)>& exchange);

}  // namespace gaards::gss
