#pragma once

#include "model/dorian/types.hpp"
#include "services/platform/store/table.hpp"

// Dorian's part of the store. Names in keys are folded, so that no two differ only by case.
namespace gaards::store {

template <>
struct Layout<dorian::Contact> {
  static void fields(auto& archive, auto& r) {
    archive(r.email, r.first_name, r.last_name, r.organization, r.address, r.address2, r.city,
            r.state, r.zipcode, r.country, r.phone);
  }
};

template <>
struct Layout<saml::AttributeName> {
  static void fields(auto& archive, auto& r) { archive(r.space, r.name); }
};

}  // namespace gaards::store

namespace gaards::identity {

// People, providers and hosts have the plain types of Dorian's contract.
using namespace dorian;

/// A detail of a site's own, which caGrid's port type does not show.
struct Extra {
  std::string name;
  std::string value;

  static void fields(auto& archive, auto& r) { archive(r.name, r.value); }
};

struct LocalAccount {
  std::string user_id;
  Contact contact;
  AccountStatus status = AccountStatus::pending;
  LocalRole role = LocalRole::non_administrator;
  std::string password_hash;
  std::vector<Extra> extras;
  Time created;  ///< The epoch if it is not known, as for an imported account.

  static void fields(auto& archive, auto& r) {
    archive(r.user_id, r.contact, r.status, r.role, r.password_hash, r.extras, r.created);
  }
};

inline constexpr std::int64_t own_idp_id = 1;

struct IdpRecord : TrustedIdp {
  bool published = true;
  std::string key_fingerprint;

  static void fields(auto& archive, auto& r) {
    archive(r.id, r.name, r.display_name, r.status, r.policy_class, r.certificate, r.service_url,
            r.service_identity, r.methods, r.attributes.user_id, r.attributes.first_name,
            r.attributes.last_name, r.attributes.email, r.published, r.key_fingerprint);
  }
};

struct GridAccount : GridUser {
  /// When the long-term credential kept for her ends, if there has been one.
  std::optional<Time> credential_end;
  Time created;  ///< As for a LocalAccount.

  static void fields(auto& archive, auto& r) {
    archive(r.idp_id, r.user_id, r.identity, r.first_name, r.last_name, r.email, r.status,
            r.credential_end, r.created);
  }
};

/// Who has or had an identity. It is never removed, so that no identity passes to another.
struct IdentityHolder {
  std::int64_t idp_id = 0;  ///< Zero for a host.
  std::string name;

  static void fields(auto& archive, auto& r) { archive(r.idp_id, r.name); }
};

struct LongTermCredential {
  std::int64_t serial = 0;
  std::string sealed_key;

  static void fields(auto& archive, auto& r) { archive(r.serial, r.sealed_key); }
};

/// What revoking a certificate needs to know of it.
struct Issued {
  std::int64_t serial = 0;
  std::int64_t authority_id = 0;  ///< Zero for a bare serial number, which every CA then lists.
  Time not_before;
  Time not_after;

  static void fields(auto& archive, auto& r) {
    archive(r.serial, r.authority_id, r.not_before, r.not_after);
  }
};

struct UserCertificateRecord {
  Issued issued;
  GridIdentity identity;
  CertificateStatus status = CertificateStatus::ok;
  std::string der;
  std::string notes;

  static void fields(auto& archive, auto& r) {
    archive(r.issued, r.identity, r.status, r.der, r.notes);
  }
};

struct HostRecord : HostCertificate {
  std::optional<Issued> issued;
  std::optional<Issued> twin;  ///< See certify_server_twin.

  static void fields(auto& archive, auto& r) {
    archive(r.id, r.serial, r.host, r.subject, r.owner, r.status, r.certificate, r.public_key,
            r.issued, r.twin);
  }
};

struct RevokedRecord {
  Issued issued;
  Time since;
  bool is_final = false;  ///< Otherwise it lasts as long as a suspension.

  static void fields(auto& archive, auto& r) { archive(r.issued, r.since, r.is_final); }
};

struct CrlRecord {
  std::int64_t changes = 0;  ///< The count of revocation changes that it includes.
  Time made;
  std::string der;
  std::int64_t number = 0;
  std::optional<bool> is_legacy;  ///< Each profile's clients refuse the other's CRLs.

  static void fields(auto& archive, auto& r) {
    archive(r.changes, r.made, r.der, r.number, r.is_legacy);
  }
};

/// Of the CAs, one signs. The next is trusted ahead of that, and former ones still sign CRLs.
enum class AuthorityState { next, active, former, retired };
constexpr auto enum_names(AuthorityState) { return names("next", "active", "former", "retired"); }

struct AuthorityRecord {
  std::int64_t id = 0;
  AuthorityState state = AuthorityState::next;
  std::string chain;        ///< Its certificate and those above it, in PEM.
  std::string key;          ///< A file, seen from the home folder, or a PKCS#11 URI.
  std::string secret_file;  ///< Holds the passphrase or PIN, if there is one.
  std::string module;       ///< The PKCS#11 library.
  Time added;               ///< When it was made or adopted. The epoch if that is not known.

  static void fields(auto& archive, auto& r) {
    archive(r.id, r.state, r.chain, r.key, r.secret_file, r.module, r.added);
  }
};

// Each is keyed as its comment says.
namespace tables {
using store::Counter;
using store::Table;

inline constexpr Table<LocalAccount> local_accounts("dorian/local/");        // user id
inline constexpr Table<std::string> local_admins("dorian/local-admin/");     // user id
inline constexpr Table<bool> removed_user_ids("dorian/removed-user-id/");    // user id
inline constexpr Table<IdpRecord> idps("dorian/idp/");                       // id
inline constexpr Table<std::int64_t> idp_names("dorian/idp-name/");          // name; never removed
inline constexpr Table<std::int64_t> idp_keys("dorian/idp-key/");            // key fingerprint
inline constexpr Table<GridAccount> grid_accounts("dorian/user/");           // IdP id, user id
inline constexpr Table<IdentityHolder> identities("dorian/identity/");       // identity
inline constexpr Table<GridIdentity> admins("dorian/admin/");                // exact identity
inline constexpr Table<LongTermCredential> long_term("dorian/long-term/");   // exact identity
inline constexpr Table<Time> spent_assertions("dorian/spent/");              // IdP id, id's hash
inline constexpr Table<UserCertificateRecord> certificates("dorian/cert/");  // serial
inline constexpr Table<Issued> certificates_of("dorian/cert-of/");  // exact identity, end, serial
inline constexpr Table<bool> serials("dorian/serial/");             // serial; never removed
inline constexpr Table<HostRecord> hosts("dorian/host/");           // id
inline constexpr Table<std::int64_t> host_names("dorian/host-name/");        // name: its latest id
inline constexpr Table<std::int64_t> hosts_of("dorian/host-of/");            // exact owner, id
inline constexpr Table<bool> compromised_keys("dorian/compromised-key/");    // key fingerprint
inline constexpr Table<RevokedRecord> revoked("dorian/revoked/");            // serial
inline constexpr Table<RevokedRecord> revoked_long("dorian/revoked-long/");  // serial past 63 bits
inline constexpr Table<Time> credentials_revoked("dorian/all-revoked/");     // exact identity
inline constexpr Table<CrlRecord> crls("dorian/crl/");                       // authority id
inline constexpr Table<AuthorityRecord> authorities("dorian/authority/");    // id

inline constexpr Table<std::int64_t> standings("dorian/standing/");           // exact identity
inline constexpr Table<Issued> session_certificates("dorian/session-cert/");  // that, serial

inline constexpr Counter idp_ids("dorian/next-idp/");
inline constexpr Counter host_ids("dorian/next-host/");
inline constexpr Counter authority_ids("dorian/next-authority/");
inline constexpr Counter revocation_changes("dorian/revocation-changes/");

}  // namespace tables
}  // namespace gaards::identity
