#pragma once

#include "gsi/base/named.hpp"
#include "gsi/saml/names.hpp"
#include "services/platform/store/table.hpp"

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
  std::string provider;         ///< The plugin that checked her password. Empty for an institution.
  std::int64_t generation = 0;  ///< See identity::generation_of.
  Time opened;
  Time last_used;
  Time expires;
  std::vector<std::string> visitors;  ///< Those who have resumed it, and are in the audit trail.
  std::optional<SessionCredential> credential;
  std::string sealed_assertion;  ///< The one with which her institution signed her in.

  static void fields(auto& archive, auto& r) {
    archive(r.id, r.user_id, r.identity, r.provider, r.generation, r.opened, r.last_used, r.expires,
            r.visitors, r.credential, r.sealed_assertion);
  }
};

inline constexpr std::string_view home_assertion_purpose = "a session's assertion";

/// Someone whom her institution has vouched for, until her browser comes for its session.
struct Arrival {
  std::int64_t idp_id = 0;
  saml::Person person;
  std::string sealed_assertion;
  std::string request_id;
  Time expires;
  Time asserted;

  static void fields(auto& archive, auto& r) {
    archive(r.idp_id, r.person.user_id, r.person.first_name, r.person.last_name, r.person.email,
            r.sealed_assertion, r.request_id, r.expires, r.asserted);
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

inline constexpr Table<SessionRecord> sessions("sso/session/");        // id
inline constexpr Table<Arrival> arrivals("sso/arrival/");              // id
inline constexpr Table<std::string> sign_on_urls("sso/sign-on-url/");  // identity provider's id
inline constexpr Table<ResetRecord> resets("sso/reset/");              // id
inline constexpr Table<std::string> reset_of("sso/reset-of/");  // folded user id: its latest's id

}  // namespace tables
}  // namespace gaards::sso
