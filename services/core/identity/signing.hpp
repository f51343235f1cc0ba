#pragma once

#include "gsi/x509/issue.hpp"
#include "services/core/identity/core.hpp"

// Dorian's CA at work.
namespace gaards::identity {

using ca::Signed;

/// Signs with the active CA, under a serial number that was never used. The caller gives the
/// purpose, subject, key, host and end; the end is cut to the CA's. The digest is usually the
/// profile's.
Signed sign_certificate(const Core& core, Transaction& txn, x509::CertificateRequest request,
                        std::optional<Digest> digest = std::nullopt);

/// The name whose slash form is her identity.
x509::Name subject_of(const Core& core, const Reader& reader, const GridAccount& account);

/// As sign_certificate, for a user, and keeps the record.
Signed sign_for_user(const Core& core, Transaction& txn, const GridAccount& account,
                     const x509::Key& key, Time end, const std::string& notes = "",
                     bool has_mfa = false);

/// Reads a public key that the profile admits and that was not reported compromised.
/// Throws `refusal` otherwise.
x509::Key acceptable_key(const Core& core, const std::string& pem, const FaultType& refusal);

}  // namespace gaards::identity
