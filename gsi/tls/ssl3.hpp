#pragma once

#include "gsi/tls/channel.hpp"

// SSL 3.0 as Globus 4 speaks it, by NSS, since Debian's OpenSSL has neither it nor 3DES.
// Everything here throws under any profile but cagrid.
namespace gaards::tls {

/// Takes RSA with 3DES where the client offers it, and otherwise RSA without encryption.
class Ssl3Server {
 public:
  Ssl3Server(const x509::Credential& credential, const Profile& profile);
  ~Ssl3Server();

  std::unique_ptr<Channel> accept(std::shared_ptr<Pipe> pipe) const;

 private:
  struct Model;
  std::unique_ptr<Model> model_;
};

/// Offers 3DES only. The hello says that it is a fallback (RFC 7507), so that a server which knows
/// better can refuse a downgrade.
std::unique_ptr<Channel> connect_ssl3(std::shared_ptr<Pipe> pipe,
                                      const std::optional<x509::Credential>& credential,
                                      const Profile& profile, PeerCheck check);

/// The same with a hello that says no such thing, as Globus 4's clients send it.
std::unique_ptr<Channel> connect_as_globus4(std::shared_ptr<Pipe> pipe,
                                            const std::optional<x509::Credential>& credential,
                                            const Profile& profile, PeerCheck check);

}  // namespace gaards::tls
