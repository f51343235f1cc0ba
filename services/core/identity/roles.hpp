#pragma once

#include <string>
#include <vector>

#include "gsi/base/named.hpp"
#include "services/platform/store/backend.hpp"

// The one table behind the services' lists of administrators. Grid Grouper's are a group, and those
// of access decisions hold a right, since each of those services governs itself by its own rules.
namespace gaards::identity {

struct RoleGrant {
  std::string service;
  std::string role;
  std::string target;  ///< What it is held on, in any letter case. Empty for the whole service.
  std::string holder;  ///< An exact grid identity, or for the local accounts a user id.

  static void fields(auto& archive, auto& r) { archive(r.service, r.role, r.target, r.holder); }
};

/// The holders of one role. It checks no caller, and audits nothing.
struct RoleList {
  std::string_view service;
  std::string_view role;
  std::string_view target;

  bool has(const store::Reader& reader, const GridIdentity& holder) const;
  std::vector<GridIdentity> holders(const store::Reader& reader) const;
  void add(store::Transaction& txn, const GridIdentity& holder) const;
  void remove(store::Transaction& txn, const GridIdentity& holder) const;
};

inline constexpr RoleList federation_admins{"dorian", "administrator"};
/// She may have no grid identity yet, so this one holds user ids.
inline constexpr RoleList local_admins{"accounts", "administrator"};

/// Of one service, or of all.
std::vector<RoleGrant> role_grants(const store::Reader& reader, std::string_view service = "");

}  // namespace gaards::identity
