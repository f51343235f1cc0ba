#pragma once

#include "gsi/saml/metadata.hpp"
#include "services/federation/core.hpp"

// What is fetched from institutions and federations. These throw an Error with the cause.
namespace gaards::federation {

/// What nothing signs must come by HTTPS, or from loopback.
void check_source(const std::string& url, bool is_signed);

/// The certificates in some PEM texts, whose keys must be strong.
std::vector<x509::Certificate> parse_signers(const std::vector<std::string>& texts);
std::vector<std::string> pem_texts(const std::vector<x509::Certificate>& certificates);

/// Of the Error for a server that declines to serve such an address at all.
inline constexpr Reason not_offered{"not_offered"};

/// Nothing if the server answers that it has none such.
std::optional<saml::Metadata> try_metadata(const Core& core, const std::string& url,
                                           const std::vector<std::string>& signers,
                                           Duration timeout);
saml::Metadata fetch_metadata(const Core& core, const std::string& url,
                              const std::vector<std::string>& signers);

/// For a provider that is kept apart from its document, and must still end with that.
saml::Entity ending_by(saml::Entity entity, std::optional<Time> end);

/// Fills in an OpenID provider's endpoints, and the scope unless it has one.
void discover(const Core& core, identity::Connection& connection);

}  // namespace gaards::federation
