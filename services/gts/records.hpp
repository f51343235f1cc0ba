#pragma once

#include "model/gts/types.hpp"
#include "services/platform/store/table.hpp"

// The trust service's part of the store. A record made here stores no address in its origin, so
// that it stays ours when the service's address changes.
namespace gaards::store {

template <>
struct Layout<gts::Origin> {
  static void fields(auto& archive, auto& r) {
    archive(r.is_authority, r.authority_gts, r.source_gts);
  }
};

template <>
struct Layout<gts::TrustLevel> {
  static void fields(auto& archive, auto& r) {
    archive(r.name, r.description, r.origin, r.last_updated);
  }
};

template <>
struct Layout<gts::Permission> {
  static void fields(auto& archive, auto& r) { archive(r.identity, r.role, r.authority); }
};

template <>
struct Layout<gts::Upstream> {
  static void fields(auto& archive, auto& r) {
    archive(r.url, r.priority, r.sync_trust_levels, r.time_to_live, r.perform_authorization,
            r.identity);
  }
};

}  // namespace gaards::store

namespace gaards::gts {

inline Origin made_here() { return {true, std::nullopt, std::nullopt}; }
inline bool is_local(const Origin& origin) { return origin.is_authority == true; }

/// A CA without its CRL, which is large and is stored apart.
struct AuthorityRecord {
  std::string name;
  std::vector<std::string> levels;
  Status status = Status::suspended;
  Origin origin;
  Time expires;
  Time last_updated;
  std::string certificate;
  AuthorityPolicy policy;

  bool operator==(const AuthorityRecord&) const = default;

  static void fields(auto& archive, auto& r) {
    archive(r.name, r.levels, r.status, r.origin, r.expires, r.last_updated, r.certificate,
            r.policy.signing_policy, r.policy.namespaces, r.policy.crl_urls);
  }
};

// Names in keys are folded. Identities and addresses are exact.
namespace tables {
using store::Table;

inline constexpr std::string_view authority_prefix = "gts/ca/";
inline constexpr Table<AuthorityRecord> authorities("gts/ca/record/");  // name
inline constexpr Table<std::string> crls("gts/ca/crl/");                // name; PEM
inline constexpr Table<TrustLevel> levels("gts/level/");                // name

inline constexpr Table<Upstream> upstreams("gts/upstream/");  // address

}  // namespace tables
}  // namespace gaards::gts
