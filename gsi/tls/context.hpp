#pragma once

#include <functional>
#include <optional>

#include "gsi/x509/credential.hpp"

struct ssl_ctx_st;

namespace gaards::tls {

/// Judges the chain that a peer sent, and ends the handshake by returning false.
using PeerCheck = std::function<bool(const x509::Chain&)>;

/// Sets what both ends have in common: versions, ciphers and the credential to present.
void configure(ssl_ctx_st* context, const std::optional<x509::Credential>& credential,
               const Profile& profile);

/// Puts `check`, which must outlive the context, in place of OpenSSL's own verification.
void check_peers_with(ssl_ctx_st* context, const PeerCheck& check);

}  // namespace gaards::tls
