#pragma once

#include <optional>
#include <string>

#include "gsi/gss/protector.hpp"
#include "gsi/wss/mechanism.hpp"
#include "gsi/wss/suite.hpp"
#include "gsi/x509/credential.hpp"

// Messages to send. Each function takes an envelope that has its addressing headers.
namespace gaards::wss {

/// GSI Secure Message: signs the body, a timestamp and every header. With a recipient it encrypts
/// the body first, as Globus demands.
std::string protect(std::string_view envelope, const x509::Credential& signer,
                    const std::optional<x509::Certificate>& recipient, const Suite& suite,
                    Time now);

/// GSI Secure Conversation: signs the body and every header, or else encrypts the body.
std::string protect(std::string_view envelope, gss::Protector& context, std::string_view context_id,
                    Protection protection, Digest digest);

}  // namespace gaards::wss
