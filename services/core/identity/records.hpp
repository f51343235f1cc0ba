#pragma once

#include "gsi/base/text.hpp"
#include "model/dorian/types.hpp"
#include "services/core/ca/ledger.hpp"
#include "services/core/identity/connection.hpp"
#include "services/core/identity/roles.hpp"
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
using ca::Issued;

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
  /// The address that she has shown to be hers, or that an administrator gave.
  std::string confirmed_address;
  bool is_made_by_administrator = false;

  bool is_address_confirmed() const {
    return !contact.email.empty() && fold(confirmed_address) == fold(contact.email);
  }

  static void fields(auto& archive, auto& r) {
    archive(r.user_id, r.contact, r.status, r.role, r.password_hash, r.extras, r.created,
            r.confirmed_address, r.is_made_by_administrator);
  }
};

/// The first fields of a LocalAccount and of an IdpRecord, for what is asked at every call.
struct LocalAccountHead {
  std::string user_id;
  std::string encoded_contact;
  AccountStatus status = AccountStatus::pending;

  static void fields(auto& archive, auto& r) { archive(r.user_id, r.encoded_contact, r.status); }
};

struct IdpHead {
  std::int64_t id = 0;
  std::string name;
  std::string display_name;
  std::optional<IdpStatus> status;

  static void fields(auto& archive, auto& r) { archive(r.id, r.name, r.display_name, r.status); }
};

inline constexpr std::int64_t own_idp_id = 1;

struct IdpRecord : TrustedIdp {
  bool published = true;
  std::string key_fingerprint;  ///< Of `certificate`, which is the first of its signing keys.
  Connection connection;

  static void fields(auto& archive, auto& r) {
    archive(r.id, r.name, r.display_name, r.status, r.policy_class, r.certificate, r.service_url,
            r.service_identity, r.methods, r.attributes.user_id, r.attributes.first_name,
            r.attributes.last_name, r.attributes.email, r.published, r.key_fingerprint,
            r.connection);
  }
};

/// An account at an identity provider, Dorian's own included.
struct LoginName {
  std::int64_t idp_id = 0;
  std::string user_id;

  bool operator==(const LoginName& other) const {
    return idp_id == other.idp_id && fold(user_id) == fold(other.user_id);
  }
  static void fields(auto& archive, auto& r) { archive(r.idp_id, r.user_id); }
};

struct GridAccount : GridUser {
  /// When the long-term credential kept for her ends, if there has been one.
  std::optional<Time> credential_end;
  Time created;                      ///< As for a LocalAccount.
  bool is_address_unproven = false;  ///< Her provider gave it, and cannot vouch for it.

  LoginName login() const { return {idp_id, user_id}; }

  static void fields(auto& archive, auto& r) {
    archive(r.idp_id, r.user_id, r.identity, r.first_name, r.last_name, r.email, r.status,
            r.credential_end, r.created, r.is_address_unproven);
  }
};

using PersonId = Named<struct PersonIdTag>;

struct LoginRecord {
  LoginName name;
  PersonId person;
  std::string address;  ///< Folded. Empty unless someone has vouched for it.

  static void fields(auto& archive, auto& r) { archive(r.name, r.person, r.address); }
};

struct PersonRecord {
  PersonId id;
  std::vector<LoginName> logins;  ///< The first gives her her grid identity.

  static void fields(auto& archive, auto& r) { archive(r.id, r.logins); }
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

struct UserCertificateRecord {
  Issued issued;
  GridIdentity identity;
  CertificateStatus status = CertificateStatus::ok;
  std::string der;
  std::string notes;
  bool has_mfa = false;  ///< The login that it was issued for had several factors.

  static void fields(auto& archive, auto& r) {
    archive(r.issued, r.identity, r.status, r.der, r.notes, r.has_mfa);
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

/// What Dorian's CAs have issued and revoked.
inline const ca::Ledger& ledger() {
  static const ca::Ledger dorians("dorian/");
  return dorians;
}

// Each is keyed as its comment says. Other parts read them through lookup.hpp.
namespace tables {
using store::Counter;
using store::Table;

inline constexpr Table<LocalAccount> local_accounts("dorian/local/");  // user id
inline constexpr Table<LocalAccountHead> local_account_heads("dorian/local/");
inline constexpr Table<IdpHead> idp_heads("dorian/idp/");

inline constexpr Table<bool> removed_user_ids("dorian/removed-user-id/");  // user id
inline constexpr Table<IdpRecord> idps("dorian/idp/");                     // id
inline constexpr Table<std::int64_t> idp_names("dorian/idp-name/");        // name; never removed
// Key fingerprint, of the providers that have no entity id.
inline constexpr Table<std::int64_t> idp_keys("dorian/idp-key/");
// Entity id. It stays when its provider is removed, so that no federation brings that back.
inline constexpr Table<std::int64_t> idp_entities("dorian/idp-entity/");
inline constexpr Table<GridAccount> grid_accounts("dorian/user/");      // IdP id, user id
inline constexpr Table<IdentityHolder> identities("dorian/identity/");  // identity
inline constexpr Table<PersonRecord> people("identity/person/");        // id
inline constexpr Table<LoginRecord> logins("identity/login/");          // user id, IdP id
inline constexpr Table<LoginName> addresses("identity/address/");       // address, IdP id, user id
inline constexpr Table<LongTermCredential> long_term("dorian/long-term/");   // exact identity
inline constexpr Table<Time> spent_assertions("dorian/spent/");              // IdP id, id's hash
inline constexpr Table<UserCertificateRecord> certificates("dorian/cert/");  // serial
inline constexpr Table<Issued> certificates_of("dorian/cert-of/");  // exact identity, end, serial
inline constexpr Table<HostRecord> hosts("dorian/host/");           // id
inline constexpr Table<std::int64_t> host_names("dorian/host-name/");      // name: its latest id
inline constexpr Table<std::int64_t> hosts_of("dorian/host-of/");          // exact owner, id
inline constexpr Table<bool> compromised_keys("dorian/compromised-key/");  // key fingerprint
inline constexpr Table<Time> credentials_revoked("dorian/all-revoked/");   // exact identity

inline constexpr Table<std::int64_t> generations("dorian/standing/");         // exact identity
inline constexpr Table<Issued> session_certificates("dorian/session-cert/");  // that, serial

inline constexpr Counter idp_ids("dorian/next-idp/");
inline constexpr Counter host_ids("dorian/next-host/");

}  // namespace tables
}  // namespace gaards::identity
