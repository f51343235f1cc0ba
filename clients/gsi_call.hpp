#pragma once

#include "clients/http.hpp"
#include "gsi/tls/channel.hpp"
#include "model/common/url.hpp"

namespace gaards {

/// One call on a connection of its own, for what libcurl cannot do: SSL 3.0, and httpg.
HttpReply post_over_gsi(const Url& url, std::string_view action, std::string_view body,
                        const ClientSecurity& security, const tls::PeerCheck& check, bool by_ssl3);

}  // namespace gaards
