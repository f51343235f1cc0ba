#pragma once

#include "model/vo/types.hpp"
#include "services/core/ca/ledger.hpp"
#include "services/core/identity/secrets.hpp"
#include "services/platform/store/table.hpp"

// The virtual organisations' part of the store.
namespace gaards::store {

template <>
struct Layout<vo::Assignment> {
  static void fields(auto& archive, auto& r) { archive(r.role, r.subject); }
};

template <>
struct Layout<vo::Gateway> {
  static void fields(auto& archive, auto& r) {
    archive(r.name, r.identity, r.trust, r.audience, r.redirects);
  }
};

}  // namespace gaards::store

namespace gaards::vo {

struct Signer {
  std::string der;
  std::string sealed_key;

  static void fields(auto& archive, auto& r) { archive(r.der, r.sealed_key); }
};

/// It is never removed, so that no rule that names it comes to mean another.
struct VoRecord {
  std::string name;
  std::string description;
  Signer ca;
  Signer authority;
  bool is_closed = false;
  bool requires_mfa = false;

  static void fields(auto& archive, auto& r) {
    archive(r.name, r.description, r.ca, r.authority, r.is_closed, r.requires_mfa);
  }
};

/// Its code and its token are the ids of two GrantSecrets.
struct GrantRecord : Grant {
  GridIdentity user;
  std::int64_t generation = 0;  ///< See identity::generation_of.
  GridIdentity holder;          ///< The gateway's identity when it was given.
  std::string sealed_home;      ///< Her institution's assertion, until it is in the credential.
  std::string code;
  std::string challenge;
  std::string redirect;
  std::string token;                   ///< Empty until the code is redeemed.
  std::optional<std::int64_t> serial;  ///< Of its one credential.
  bool has_mfa = false;

  static void fields(auto& archive, auto& r) {
    archive(r.id, r.vo, r.gateway, r.trust, r.scope, r.given, r.expires, r.user, r.generation,
            r.holder, r.sealed_home, r.code, r.challenge, r.redirect, r.token, r.serial, r.has_mfa);
  }
};

/// Each new version has a new number, so that a signature fits no later one of the same name.
struct PolicyRecord : UsePolicy {
  std::int64_t edition = 0;

  static void fields(auto& archive, auto& r) {
    archive(r.version, r.text, r.period_seconds, r.edition);
  }
};

struct SignatureRecord {
  std::string version;
  std::int64_t edition = 0;
  Time signed_at;

  static void fields(auto& archive, auto& r) { archive(r.version, r.edition, r.signed_at); }
};

struct GrantSecret : identity::HeldSecret {
  std::string grant;

  static GrantSecret of(const GrantRecord& grant, const std::string& id) {
    return {{id, grant.user, grant.generation, grant.expires}, grant.id};
  }
  static void fields(auto& archive, auto& r) { archive(held_part(r), r.grant); }
};

/// What an organisation's CA has issued and revoked. It has one CA, with this id.
inline ca::Ledger ledger_of(const std::string& vo) { return ca::Ledger("vo/ca/" + vo + "/"); }
inline constexpr std::int64_t ca_id = 1;

namespace tables {
using store::Table;

inline constexpr identity::Secrets<GrantSecret> codes("grant code");
inline constexpr identity::Secrets<GrantSecret> tokens("grant token");
inline constexpr Table<VoRecord> organisations("vo/organisation/");  // name
inline constexpr Table<Assignment> roles("vo/role/");                // VO, subject, role
inline constexpr Table<PolicyRecord> policies("vo/policy/");         // VO
inline constexpr store::Counter editions("vo/next-edition/");
inline constexpr Table<SignatureRecord> signatures("vo/signature/");  // VO, member
inline constexpr Table<std::string> reminders("vo/reminder/");  // VO, member, kind: its occasion
inline constexpr Table<Gateway> gateways("vo/gateway/");        // VO, name
inline constexpr Table<GrantRecord> grants("vo/grant/");        // id
inline constexpr Table<std::string> grants_of("vo/grant-of/");  // user, id
inline constexpr Table<std::string> grant_by_serial("vo/serial/");  // VO, serial

}  // namespace tables
}  // namespace gaards::vo
