#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "gsi/tls/pipe.hpp"
#include "gsi/x509/credential.hpp"

struct ssl_ctx_st;

namespace gaards::tls {

/// Judges the chain that a peer sent, and ends the handshake by returning false.
using PeerCheck = std::function<bool(const x509::Chain&)>;

/// What a handshake agreed on.
enum class Protocol { none, ssl3_unencrypted, ssl3, tls12, tls13 };
constexpr auto enum_names(Protocol) {
  return names("plain HTTP", "SSL 3.0 without encryption", "SSL 3.0", "TLS 1.2", "TLS 1.3");
}

constexpr bool encrypts(Protocol protocol) { return protocol >= Protocol::ssl3; }
constexpr bool is_ssl3(Protocol protocol) {
  return protocol == Protocol::ssl3 || protocol == Protocol::ssl3_unencrypted;
}

/// One end of a connection. The handshake happens within the first reads and writes.
class Channel : public Pipe {
 public:
  /// Goes on with the handshake, for whoever must know its end before any data moves.
  virtual Status handshake() { return Status::done; }

  /// False only if `read` has nothing to give until more arrives on the pipe.
  virtual bool may_hold_input() const { return true; }

  /// Says goodbye, if that can be done without waiting.
  virtual void shut_down() = 0;

  /// What the peer sent, leaf first. It has proved to hold the leaf's key, and nothing more:
  /// a server judges the chain for each request, so that a refusal can explain itself.
  virtual x509::Chain peer_chain() const = 0;

  /// Why the channel closed, if a TLS error was the cause.
  virtual std::string failure() const = 0;

  /// Known once the handshake has ended.
  virtual Protocol protocol() const { return Protocol::none; }

  /// 32 bytes that only the two ends know (RFC 5705). SSL 3.0 has none.
  virtual std::optional<Secret> export_key(std::string_view /*label*/) const {
    return std::nullopt;
  }
};

/// GSI's exchanges after the handshake (httpg, Secure Conversation) stop at TLS 1.2, since under
/// TLS 1.3 Globus's C and Java libraries disagree on who speaks first.
enum class Use { https, gsi };

class Ssl3Server;

/// Accepts TLS 1.2 and 1.3, and asks every client for a certificate without demanding one.
class Acceptor {
 public:
  /// With `for_ssl3`, which only the cagrid profile allows, it also accepts an SSL 3.0 hello.
  Acceptor(const x509::Credential& credential, const Profile& profile,
           const std::optional<x509::Credential>& for_ssl3 = std::nullopt, Use use = Use::https);

  std::unique_ptr<Channel> open(std::shared_ptr<Pipe> pipe) const;

  /// On a non-blocking socket, which the channel does not own.
  std::unique_ptr<Channel> open(int socket) const;

  /// The key that SSL 3.0 clients send their secret to, if they are accepted.
  std::optional<x509::Key> ssl3_key() const { return ssl3_key_; }
  /// Names the trusted CAs to clients that offer HTTP/2, as browsers do. Given no names, a browser
  /// would stop to ask its user about any certificate that she has. Other clients get none: Java's
  /// would keep an untrusted certificate back, and be taken for anonymous. Any thread may call it.
  void name_authorities(const std::vector<x509::Name>& names) const;

 private:
  struct Authorities;

  std::shared_ptr<Authorities> authorities_;
  std::shared_ptr<ssl_ctx_st> context_;
  std::shared_ptr<const Ssl3Server> ssl3_;
  std::optional<x509::Key> ssl3_key_;
};

/// The client's end of a TLS 1.2 connection for GSI.
std::unique_ptr<Channel> connect_gsi(std::shared_ptr<Pipe> pipe,
                                     const std::optional<x509::Credential>& credential,
                                     const Profile& profile, PeerCheck check);

}  // namespace gaards::tls
