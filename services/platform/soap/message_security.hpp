#pragma once

#include <functional>

#include "gsi/wire/envelope.hpp"
#include "gsi/wss/handshake.hpp"
#include "services/platform/http/gate.hpp"
#include "services/platform/http/host_credentials.hpp"
#include "services/platform/http/limits.hpp"
#include "services/platform/soap/conversations.hpp"
#include "services/platform/soap/policy.hpp"
#include "services/platform/store/store.hpp"

namespace gaards::wss {
class Incoming;
}

namespace gaards::container {

/// The server's part in GSI Secure Message and GSI Secure Conversation. Senders pass the same gate
/// as the peers of connections, for every message.
class MessageSecurity {
 public:
  struct Parts {
    store::Store& store;
    const Clock& clock;
    const Gate& gate;
    const tls::Acceptor& acceptor;
    HostCredentials credentials;
    Profile profile;
    Limits limits;
    MessageSettings settings;
  };

  struct Sender {
    Caller caller;

    /// Protects the one reply as the request was.
    std::function<std::string(std::string_view envelope)> protect;
  };

  explicit MessageSecurity(Parts parts);

  /// Puts what was verified in the place of a protected message to `service`, from `address`.
  /// Throws `denial` for a sender whose credential is not good now.
  Sender open(wire::Envelope& envelope, const std::string& service, const std::string& address,
              const FaultType& denial);

  wss::HandshakeStep shake_hands(const wss::HandshakeStep& step, const std::string& service,
                                 const std::string& address);

  /// Forgets what has expired.
  void tidy();

 private:
  Sender open_signed(wss::Incoming& incoming, wire::Envelope& envelope, const std::string& address,
                     const FaultType& denial) const;
  Sender open_in_context(wss::Incoming& incoming, wire::Envelope& envelope,
                         const std::string& service, const std::string& address,
                         const FaultType& denial);
  std::shared_ptr<Conversation> conversation_with(const std::string& id,
                                                  const std::string& service);
  void require_addressed_here(const std::string& to) const;

  Parts parts_;
  std::vector<x509::Credential> own_;
  Conversations conversations_;
};

}  // namespace gaards::container
