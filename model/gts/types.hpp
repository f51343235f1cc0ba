#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/named.hpp"
#include "gsi/base/time.hpp"

// What the Grid Trust Service and its clients exchange. A trusted authority is a CA; an upstream
// is another trust service, which caGrid calls an authority GTS. Certificates and CRLs are PEM.
namespace gaards::gts {

/// Where a record comes from. The service fills this in.
struct Origin {
  std::optional<bool> is_authority;          ///< Whether it was made here.
  std::optional<std::string> authority_gts;  ///< The service where it was made.
  std::optional<std::string> source_gts;     ///< The neighbour that passed it on.

  bool operator==(const Origin&) const = default;
};

struct TrustLevel {
  std::string name;
  std::string description;
  Origin origin;
  Time last_updated;

  bool operator==(const TrustLevel&) const = default;
};

enum class Status { trusted, suspended };
constexpr auto enum_names(Status) { return names("Trusted", "Suspended"); }

/// In an update, what is absent is kept.
struct TrustedAuthority {
  std::string name;  ///< The certificate's subject, in comma form.
  std::optional<std::vector<std::string>> levels;
  std::optional<Status> status;
  Origin origin;
  Time expires;  ///< The end of a copy's lease; the epoch for never.
  Time last_updated;
  std::string certificate;
  std::optional<std::string> crl;

  bool has_lapsed(Time now) const { return expires != Time() && expires <= now; }
  bool operator==(const TrustedAuthority&) const = default;
};

/// What a trust directory knows of a CA besides its certificate and CRL.
struct AuthorityPolicy {
  std::string name;
  std::string signing_policy;
  std::string namespaces;
  std::vector<std::string> crl_urls;

  bool operator==(const AuthorityPolicy&) const = default;
};

enum class ImportOutcome { added, updated, unchanged };
constexpr auto enum_names(ImportOutcome) { return names("added", "updated", "unchanged"); }

enum class Lifetime { valid, expired };
constexpr auto enum_names(Lifetime) { return names("Valid", "Expired"); }

/// Given fields match whole values. An authority must have all the levels.
struct AuthorityFilter {
  std::optional<std::string> name;
  std::optional<std::string> certificate_dn;
  std::vector<std::string> levels;
  std::optional<Lifetime> lifetime;
  std::optional<Status> status;
  Origin origin;
};

enum class Role { service_admin, authority_manager, user };
constexpr auto enum_names(Role) {
  return names("TrustServiceAdmin", "TrustAuthorityManager", "User");
}

inline constexpr std::string_view whole_service = "*";

/// It is its own filter, in which text matches any part.
struct Permission {
  GridIdentity identity;
  std::optional<Role> role;
  std::optional<std::string> authority;  ///< A trusted authority's name, or `whole_service`.
};

struct Upstream {
  std::string url;
  int priority = 0;  ///< 1 is the strongest.
  bool sync_trust_levels = true;
  std::optional<HoursMinutesSeconds> time_to_live;
  bool perform_authorization = false;
  std::optional<GridIdentity> identity;
};

struct UpstreamPriority {
  std::string url;
  int priority = 0;
};

/// Whether the server that hosts a GTS accepts a CA's users as its own callers.
struct Acceptance {
  bool is_accepted = false;
  std::string advice;  ///< Says so, and if it does not, which setting would make it.
};

}  // namespace gaards::gts
