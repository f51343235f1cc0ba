#pragma once

#include "gsi/x509/crl.hpp"
#include "services/gts/core.hpp"

// Reading and checking what is sent about a CA, whether by an administrator, an upstream service
// or a download. All of these throw an Error that names the cause.
namespace gaards::gts {

/// A CA as it was sent, with its certificate and CRL read and found to belong together.
struct Submission {
  Submission(const TrustedAuthority& authority, const AuthorityPolicy& policy, Time now);

  /// Named after its subject, with PEM written anew: other text in the file is not passed on.
  AuthorityRecord record;
  std::optional<x509::Crl> crl;
};

/// Reads a full CRL that this CA signed.
x509::Crl checked_crl(std::string_view bytes, const x509::Certificate& authority, Time now);

void check_policy(const AuthorityPolicy& policy, const x509::Certificate& authority);

enum class CrlChange { replaced, same, older };

/// Stores a CA's CRL unless the stored one is the same or newer.
CrlChange store_crl(Transaction& txn, const std::string& name, const x509::Crl& crl);

}  // namespace gaards::gts
