#pragma once

#include <functional>
#include <set>

#include "clients/gts/client.hpp"
#include "clients/sync/description.hpp"
#include "clients/sync/ledger.hpp"

namespace gaards::sync {

/// A CA that a source offers, checked and ready to be written.
struct Offered {
  Provenance provenance;
  x509::Certificate certificate;
  std::optional<x509::Crl> crl;
  std::string signing_policy;  ///< Empty if no honest one can be written.
  std::string namespaces;
};

/// A CA that a source has, whatever its filters admit.
struct Known {
  Provenance provenance;
  gts::TrustedAuthority authority;
};

struct Gathered {
  std::vector<Offered> authorities;
  std::set<std::string> unreachable;
  std::vector<std::string> warnings;
  std::vector<std::string> errors;
  std::vector<Known> known;
};

/// Throws an Error if the source does not answer, and gts::UnknownName if a filter names what the
/// source does not have.
using Fetch = std::function<std::vector<gts::AuthorityWithPolicy>(const Source&)>;

/// Asks each source in turn. A CA that is suspended or lapsed is left out whatever the filter
/// admits, and so is one whose CRL or policy cannot be used. It passes gts::UnknownName on.
Gathered gather(const Description& description, const Fetch& fetch, Time now);

/// The Fetch that calls a real service, anonymously.
Fetch fetch_with(ClientSecurity security);

}  // namespace gaards::sync
