#pragma once

#include "gsi/base/enum_names.hpp"
#include "gsi/x509/credential.hpp"
#include "gsi/x509/issue.hpp"
#include "services/platform/store/backend.hpp"

// Certificate authorities and their keys.
namespace gaards::ca {

/// Of the CAs, one signs. The next is trusted ahead of that, and former ones still sign CRLs.
enum class AuthorityState { next, active, former, retired };
constexpr auto enum_names(AuthorityState) { return names("next", "active", "former", "retired"); }

/// A CA, with its key.
struct Authority {
  std::int64_t id = 0;
  AuthorityState state = AuthorityState::active;
  x509::Credential credential;
};

/// How long a CA lasts that is made here.
inline constexpr Duration authority_lifetime = std::chrono::days(3652);

/// A new RSA key, and a certificate that it has signed itself. The request gives the purpose,
/// subject, end and path length.
x509::Credential make_self_signed(x509::CertificateRequest request, Digest digest, Time now);

/// One of the CAs that the operator has made or adopted, and where its key is.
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

/// By id, the retired ones too.
std::vector<AuthorityRecord> authority_records(const store::Reader& reader);
std::optional<AuthorityRecord> find_authority(const store::Reader& reader, std::int64_t id);
std::int64_t next_authority_id(const store::Reader& reader);
void save_authority(store::Transaction& txn, const AuthorityRecord& record);

}  // namespace gaards::ca
