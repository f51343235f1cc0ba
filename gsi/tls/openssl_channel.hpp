#pragma once

#include "gsi/tls/channel.hpp"

// TLS 1.2 and 1.3, by OpenSSL. A channel takes a reference of its own to the context.
namespace gaards::tls {

std::unique_ptr<Channel> accept_tls(ssl_ctx_st* context, std::shared_ptr<Pipe> pipe);

/// The context must serve this one channel, since `check` is set on it.
std::unique_ptr<Channel> connect_tls(ssl_ctx_st* context, std::shared_ptr<Pipe> pipe,
                                     PeerCheck check);

}  // namespace gaards::tls
