#pragma once

#include "gsi/x509/validator.hpp"
#include "services/core/identity/core.hpp"

// Keeps the CRL in step with the standing of users and hosts.
namespace gaards::identity {

/// Lists a certificate until it expires, whatever happens to its record or its holder.
void revoke(const Core& core, Transaction& txn, const Issued& issued);

/// Lists a host's certificate, or takes it off, as the host's and its owner's status demand.
void reconcile_host(const Core& core, Transaction& txn, const HostRecord& host);

/// Likewise for all of a user's certificates and hosts, after a change to her or her provider.
void reconcile_user(const Core& core, Transaction& txn, const GridAccount& account);

/// An authority's CRL in DER, made anew if anything changed or a third of its life has passed.
std::string current_crl(const Core& core, const Authority& authority);

/// What the store says of a valid chain. It needs no CA's key, and so also serves without Dorian.
struct ChainJudge {
  store::Store& store;
  x509::Chain own_authorities;

  /// Why its holder must be refused all the same: our CA has revoked her certificate, it has no
  /// record here and she may not act, or another CA has signed an identity of ours.
  std::optional<std::string> objection_to(const x509::Verdict& verdict) const;

  bool is_from_own_authority(const x509::Verdict& verdict) const;
};

}  // namespace gaards::identity
