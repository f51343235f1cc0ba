#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "gsi/x509/credential.hpp"

struct ssl_ctx_st;

namespace gaards::tls {

/// The server's end of one connection, on a non-blocking socket that it does not own.
/// The handshake happens within the first reads.
class Channel {
 public:
  enum class Status { done, want_read, want_write, closed };
  struct Result {
    Status status = Status::closed;
    std::size_t bytes = 0;
  };

  virtual ~Channel() = default;
  virtual Result read(std::span<char> buffer) = 0;
  virtual Result write(std::string_view bytes) = 0;

  /// Says goodbye, if that can be done without waiting.
  virtual void shut_down() = 0;

  /// What the peer sent, leaf first. It has proved to hold the leaf's key, and nothing more:
  /// the chain is judged for each request, so that a refusal can be a fault that explains itself.
  virtual x509::Chain peer_chain() const = 0;

  /// Why the channel closed, if a TLS error was the cause.
  virtual std::string failure() const = 0;
};

/// Accepts TLS 1.2 and 1.3, and asks every client for a certificate without demanding one.
class Acceptor {
 public:
  Acceptor(const x509::Credential& credential, const Profile& profile);

  std::unique_ptr<Channel> open(int socket) const;

 private:
  std::shared_ptr<ssl_ctx_st> context_;
};

}  // namespace gaards::tls
