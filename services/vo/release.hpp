#pragma once

#include "gsi/saml/membership.hpp"
#include "services/platform/http/http.hpp"
#include "services/vo/core.hpp"

// The attribute authority and the CA at work.
namespace gaards::vo {

/// A signed assertion for the gateway itself. With an empty warrant it is about the caller.
std::string release_attributes(const Core& core, const Caller& caller, const std::string& vo,
                               const Warrant& warrant);

/// A certificate in the user's own name, with her assertions in it. A warrant yields one.
x509::Certificate issue_credential(const Core& core, const Caller& caller, const std::string& vo,
                                   const Warrant& warrant, const std::string& public_key,
                                   std::optional<Duration> lifetime);

/// What the assertion in a certificate says, if this organisation issued that and its grant holds
/// now. Throws an Error with the reason if not.
saml::Membership membership_of(const Core& core, const std::string& vo,
                               const x509::Certificate& holder);

/// In DER. Nothing if there is no such organisation.
std::optional<std::string> current_crl(const Core& core, const std::string& vo);

/// NAME.pem, NAME.crl, NAME.crl.pem, NAME.signing_policy and NAME.authority.pem.
std::optional<container::HttpResponse> download(const Core& core, std::string_view file);

}  // namespace gaards::vo
