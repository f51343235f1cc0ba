#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/named.hpp"
#include "gsi/base/secret.hpp"
#include "gsi/base/time.hpp"
#include "gsi/saml/names.hpp"

// What Dorian and its clients exchange. In an update, an empty text or an absent value keeps what
// is stored. In a filter it matches everything, and other text matches any part, ignoring case.
// Certificates and keys are PEM.
namespace gaards::dorian {

/// Of a local account, and of a grid account.
enum class AccountStatus { active, suspended, pending, rejected };
constexpr auto enum_names(AccountStatus) {
  return names("Active", "Suspended", "Pending", "Rejected");
}

enum class LocalRole { non_administrator, administrator };
constexpr auto enum_names(LocalRole) { return names("Non_Administrator", "Administrator"); }

enum class PasswordStatus { valid, locked, locked_until_changed };
constexpr auto enum_names(PasswordStatus) { return names("Valid", "Locked", "LockedUntilChanged"); }

struct Contact {
  std::string email;
  std::string first_name;
  std::string last_name;
  std::string organization;
  std::string address;
  std::optional<std::string> address2;
  std::string city;
  std::optional<std::string> state;  ///< A US state's two letters, or Outside_US.
  std::string zipcode;
  std::optional<std::string> country;  ///< Two capital letters.
  std::string phone;
};

/// Of anything with a first and a last name, either of which may be empty.
std::string full_name(const auto& person) {
  const bool has_both = !person.first_name.empty() && !person.last_name.empty();
  return person.first_name + (has_both ? " " : "") + person.last_name;
}

/// Throws unless the code is of ISO 3166, or caGrid's schema lists it.
void check_country(const std::string& code);
/// The code by which caGrid's port type shows a country. Its list is older than some, and its
/// clients cannot read an account that has another code.
std::string country_for_cagrid(const std::string& code);
/// Throws unless caGrid's schema lists the code.
void check_state(const std::string& code);

struct AccountProfile {
  std::string user_id;
  Contact contact;
};

struct Application {
  std::string user_id;
  Contact contact;
  Secret password;
};

struct PasswordSecurity {
  std::int64_t consecutive_failures = 0;
  std::int64_t total_failures = 0;
  Time locked_until;
  std::string algorithm;
  PasswordStatus status = PasswordStatus::valid;
};

struct LocalUserFilter {
  std::string user_id;
  Contact contact;
  std::optional<AccountStatus> status;
  std::optional<LocalRole> role;
};

/// As DorianExtension shows one, with its true country.
using Account = LocalUserFilter;

/// An account of Dorian's own identity provider.
struct LocalUser {
  std::string user_id;
  Contact contact;
  std::optional<AccountStatus> status;
  std::optional<LocalRole> role;
  std::optional<Secret> password;  ///< A new one, in an update. It is never returned.
  PasswordSecurity security;
};

enum class IdpStatus { active, suspended };
constexpr auto enum_names(IdpStatus) { return names("Active", "Suspended"); }

/// The ways of logging in that SAML 1.1 names.
enum class AuthenticationMethod {
  password,
  kerberos,
  srp,
  hardware_token,
  tls_certificate,
  x509,
  pgp,
  spki,
  xkms,
  xml_signature,
  unspecified
};
constexpr auto enum_names(AuthenticationMethod) {
  return names(saml::password_method, "urn:ietf:rfc:1510", "urn:ietf:rfc:2945",
               "urn:oasis:names:tc:SAML:1.0:am:HardwareToken", "urn:ietf:rfc:2246",
               "urn:oasis:names:tc:SAML:1.0:am:X509-PKI", "urn:oasis:names:tc:SAML:1.0:am:PGP",
               "urn:oasis:names:tc:SAML:1.0:am:SPKI", "urn:oasis:names:tc:SAML:1.0:am:XKMS",
               "urn:ietf:rfc:3075", saml::unspecified_method);
}

struct TrustedIdp {
  std::int64_t id = 0;
  std::string name;
  std::string display_name;
  std::optional<IdpStatus> status;
  std::string policy_class;
  std::string certificate;
  std::optional<std::string> service_url;       ///< An empty one clears it.
  std::optional<std::string> service_identity;  ///< Likewise.
  std::vector<AuthenticationMethod> methods;    ///< An update always replaces these.
  saml::PersonAttributes attributes{{}, {}, {}, {}};
};

/// What anyone may know of an identity provider, in order to log in through it.
struct PublishedIdp {
  std::string name;
  std::string display_name;
  std::optional<std::string> service_url;
  std::optional<std::string> service_identity;
};

struct UserPolicyName {
  std::string name;
  std::string class_name;
};

/// A person known through an identity provider, keyed by the first two. It is its own filter, in
/// which an idp_id of 0 matches all.
struct GridUser {
  std::int64_t idp_id = 0;
  std::string user_id;
  GridIdentity identity;
  std::string first_name;
  std::string last_name;
  std::string email;
  std::optional<AccountStatus> status;
};

/// What a search shows of a person. It is its own filter.
struct UserSummary {
  GridIdentity identity;
  std::string first_name;
  std::string last_name;
  std::string email;
};

enum class CertificateStatus { ok, compromised };
constexpr auto enum_names(CertificateStatus) { return names("OK", "Compromised"); }

struct UserCertificate {
  std::int64_t serial = 0;
  GridIdentity identity;
  CertificateStatus status = CertificateStatus::ok;
  std::string certificate;
  std::string notes;
};

struct DateRange {
  std::optional<Time> start;
  std::optional<Time> end;
};

struct UserCertificateFilter {
  std::optional<std::int64_t> serial;
  std::optional<GridIdentity> identity;  ///< Matches in whole.
  std::optional<CertificateStatus> status;
  std::optional<DateRange> valid_during;
  std::optional<std::string> notes;
};

struct UserCertificateUpdate {
  std::int64_t serial = 0;
  std::optional<CertificateStatus> status;
  std::optional<std::string> notes;
};

/// Names a certificate that Dorian may have no record of, by one of the first two.
struct RevocationRequest {
  std::optional<std::string> certificate;
  std::optional<std::string> serial;  ///< As x509::decimal_serial reads it.
  std::optional<std::string> notes;
};

struct RevokedCertificate {
  std::string serial;  ///< In decimal.
  std::optional<GridIdentity> holder;
};

struct RevokedCredentials {
  std::int64_t certificates = 0;
  std::vector<std::string> hosts;  ///< Those that she owns, which are left as they are.
};

inline constexpr std::size_t most_identities_asked = 10'000;

enum class HostStatus { active, suspended, pending, rejected, compromised };
constexpr auto enum_names(HostStatus) {
  return names("Active", "Suspended", "Pending", "Rejected", "Compromised");
}

struct HostRequest {
  std::string host;
  std::string public_key;
};

struct HostCertificate {
  std::int64_t id = 0;
  std::int64_t serial = -1;  ///< Until it is approved; the subject and certificate are then empty.
  std::string host;
  std::string subject;  ///< In comma form.
  GridIdentity owner;
  HostStatus status = HostStatus::pending;
  std::optional<std::string> certificate;
  std::string public_key;
};

struct HostFilter {
  std::optional<std::int64_t> id;
  std::optional<std::int64_t> serial;
  std::optional<std::string> host;
  std::optional<std::string> subject;
  std::optional<std::string> owner;
  std::optional<HostStatus> status;
  std::optional<bool> is_expired;
};

struct HostUpdate {
  std::int64_t id = 0;
  std::optional<GridIdentity> owner;
  std::optional<HostStatus> status;
};

/// What a search shows of a host. Its first four fields are the filter.
struct HostSummary {
  GridIdentity identity;
  std::string host;
  std::string subject;
  GridIdentity owner;
  std::string owner_first_name;
  std::string owner_last_name;
  std::string owner_email;
};

}  // namespace gaards::dorian
