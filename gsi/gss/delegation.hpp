#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "gsi/x509/credential.hpp"

// What GSI adds after the handshake. The client sends one byte. If that says "delegate", the server
// sends a certificate request for a new key, and the client a proxy for that key.
namespace gaards::gss {

inline constexpr std::string_view no_delegation = "0";
inline constexpr std::string_view delegation_follows = "D";

/// Whether `bytes` hold all of the DER value that they begin. Throws if that is past 16 KiB.
bool is_whole_der(std::string_view bytes);

/// The server's part.
class DelegationReceiver {
 public:
  enum class Stage { flag, request, proxy, done };
  Stage stage() const { return stage_; }

  /// Takes what belongs to it from the front of `bytes`. Throws on anything out of turn.
  void feed(std::string_view& bytes);

  /// At the stage `request`: makes the key, which is slow, and returns what to send.
  std::string make_request(x509::Chain peer_chain, Digest digest);

  /// The proxy with its key and the peer's chain, or null. The chain is yet to be validated.
  const std::shared_ptr<const x509::Credential>& credential() const { return credential_; }

 private:
  void accept_proxy();

  Stage stage_ = Stage::flag;
  x509::Credential awaited_;
  std::string received_;
  std::shared_ptr<const x509::Credential> credential_;
};

/// The client's part: the proxy to send for a request.
std::string answer_request(std::string_view request, const x509::Credential& holder,
                           const Profile& profile, Time now, Duration lifetime);

}  // namespace gaards::gss
