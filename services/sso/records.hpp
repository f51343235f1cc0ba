#pragma once

#include "gsi/base/named.hpp"
#include "services/store/table.hpp"

// Single sign-on's part of the store. A token is kept only as its SHA-256, which is the id here.
namespace gaards::sso {

/// Made at the first request for a proxy. The key never leaves the server.
struct SessionCredential {
  std::int64_t serial = 0;
  std::string sealed_key;

  static void fields(auto& archive, auto& r) { archive(r.serial, r.sealed_key); }
};

struct SessionRecord {
  std::string id;
  std::string user_id;
  GridIdentity identity;
  std::string provider;       ///< The plugin that checked her password.
  std::int64_t standing = 0;  ///< See dorian::standing_of.
  Time opened;
  Time last_used;
  Time expires;
  std::vector<std::string> visitors;  ///< Those who have resumed it, and are in the audit trail.
  std::optional<SessionCredential> credential;

  static void fields(auto& archive, auto& r) {
    archive(r.id, r.user_id, r.identity, r.provider, r.standing, r.opened, r.last_used, r.expires,
            r.visitors, r.credential);
  }
};

struct ResetRecord {
  std::string id;
  std::string user_id;
  std::string
      state;  ///< A digest of her password and address. If either changes, the link is void.
  Time sent;
  Time expires;

  static void fields(auto& archive, auto& r) {
    archive(r.id, r.user_id, r.state, r.sent, r.expires);
  }
};

namespace tables {
using store::Table;

inline constexpr Table<SessionRecord> sessions("sso/session/");  // id
inline constexpr Table<ResetRecord> resets("sso/reset/");        // id
inline constexpr Table<std::string> reset_of("sso/reset-of/");   // folded user id: its latest's id

}  // namespace tables
}  // namespace gaards::sso
