#pragma once

#include "model/cds/types.hpp"
#include "services/core/identity/roles.hpp"
#include "services/platform/store/table.hpp"

// The Credential Delegation Service's part of the store. Identities are compared exactly.
namespace gaards::store {

template <>
struct Layout<cds::Delegation> {
  static void fields(auto& archive, auto& r) {
    auto& policy = r.terms.policy;
    archive(r.id, r.owner, r.status, policy.kind, policy.parties, policy.grouper_url, policy.group,
            r.terms.path_length, r.terms.lifetime, r.initiated, r.approved, r.expires, r.chain);
  }
};

}  // namespace gaards::store

namespace gaards::cds::tables {
using store::Table;

inline constexpr Table<Delegation> delegations("cds/delegation/");  // id
inline constexpr Table<std::string> sealed_keys("cds/key/");        // id
inline constexpr Table<std::int64_t> owned_by("cds/owned-by/");     // owner, id

inline constexpr store::Counter ids("cds/next-id/");

}  // namespace gaards::cds::tables

namespace gaards::cds {

inline constexpr identity::RoleList admin_list{"cds", "administrator"};

}  // namespace gaards::cds
