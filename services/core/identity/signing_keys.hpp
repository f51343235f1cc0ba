#pragma once

#include "gsi/x509/certificate.hpp"
#include "services/core/identity/records.hpp"

// A provider's signing keys, and the indexes by which an assertion finds its provider.
namespace gaards::identity {

/// Those of an entity's that can be read.
std::vector<x509::Certificate> certificates_of(const saml::Entity& entity);

/// Those in the provider's own record. An OpenID provider has none.
std::vector<x509::Certificate> certificates_of(const IdpRecord& idp);

/// When its last certificate or its own metadata ends, unless that renews itself.
std::optional<Time> trusted_until(const IdpRecord& idp);

/// The certificates in a text, but not one that has issued another of them. Throws if there is
/// none.
std::vector<x509::Certificate> signers_in(std::string_view text);

/// Gives a provider this connection, and keeps the indexes in step. Throws an Error if its
/// assertions could not be told from another's.
void set_connection(store::Transaction& txn, IdpRecord& idp, Connection connection);

/// The same for new certificates alone.
void set_idp_certificates(store::Transaction& txn, IdpRecord& idp,
                          const std::vector<x509::Certificate>& certificates);

/// For a provider that is removed.
void forget_keys(store::Transaction& txn, const IdpRecord& idp);

}  // namespace gaards::identity
