#pragma once

#include "gsi/base/named.hpp"
#include "gsi/saml/names.hpp"
#include "services/core/identity/asserted.hpp"
#include "services/core/identity/secrets.hpp"
#include "services/platform/store/table.hpp"

// Single sign-on's part of the store.
namespace gaards::sso {

/// Made at the first request for a proxy. The key never leaves the server.
struct SessionCredential {
  std::int64_t serial = 0;
  std::string sealed_key;

  static void fields(auto& archive, auto& r) { archive(r.serial, r.sealed_key); }
};

struct SessionRecord : identity::HeldSecret {
  std::string user_id;
  std::string provider;  ///< The plugin that checked her password. Empty for an institution.
  Time opened;
  Time last_used;
  std::vector<std::string> visitors;  ///< Those who have resumed it, and are in the audit trail.
  std::optional<SessionCredential> credential;
  std::string
      sealed_assertion;  ///< The one with which her institution signed her in, if it signed that.
  bool has_mfa = false;

  static void fields(auto& archive, auto& r) {
    archive(held_part(r), r.user_id, r.provider, r.opened, r.last_used, r.visitors, r.credential,
            r.sealed_assertion, r.has_mfa);
  }
};

inline constexpr std::string_view home_assertion_purpose = "a session's assertion";

/// Someone whom her institution has vouched for, until her browser comes for its session.
struct Arrival : identity::HeldSecret {
  std::int64_t idp_id = 0;
  saml::Person person;
  std::string sealed_assertion;
  std::string request_id;
  Time asserted;
  identity::Asserted more;

  static void fields(auto& archive, auto& r) {
    archive(held_part(r), r.idp_id, r.person.user_id, r.person.first_name, r.person.last_name,
            r.person.email, r.sealed_assertion, r.request_id, r.asserted, r.more);
  }
};

struct ResetRecord : identity::HeldSecret {
  std::string user_id;
  /// A digest of her password and address. If either changes, the link is void.
  std::string state;
  Time sent;

  static void fields(auto& archive, auto& r) { archive(held_part(r), r.user_id, r.state, r.sent); }
};

namespace tables {
using store::Table;

inline constexpr identity::Secrets<SessionRecord> sessions("session");
inline constexpr identity::Secrets<Arrival> arrivals("arrival");
inline constexpr identity::Secrets<ResetRecord> resets("password link");
inline constexpr Table<std::string> sign_on_urls("sso/sign-on-url/");  // identity provider's id

inline constexpr Table<std::string> saml_key("sso/saml-key/");  // One, sealed with its certificate.
inline constexpr Table<std::string> reset_of("sso/reset-of/");  // folded user id: its latest's id

}  // namespace tables
}  // namespace gaards::sso
