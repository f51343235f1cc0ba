#pragma once

#include "services/core/ca/authority.hpp"
#include "services/platform/store/store.hpp"

namespace gaards::ca {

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

struct Signed {
  x509::Certificate certificate;
  Issued issued;
};

/// Whether a certificate is in the CRL. Nothing undoes `final`.
enum class Listing { none, while_suspended, final };

struct CrlPolicy {
  Duration lifetime;
  Profile profile;
};

/// Issues and revokes for a CA and its successors: Dorian's, or one VO's. What is revoked is kept
/// up to date by each change, so a check is one look-up and a CRL one scan.
class Ledger {
 public:
  /// Its records' keys start with `prefix`.
  explicit Ledger(const std::string& prefix);

  /// Signs under a serial number that was never used, from now until the request's end or the CA's.
  /// It runs inside a write transaction, and so one at a time, which a hardware token needs.
  Signed issue(store::Transaction& txn, const Authority& authority,
               x509::CertificateRequest request, Digest digest, Time now) const;

  /// For a certificate that was issued elsewhere.
  void note_serial(store::Transaction& txn, std::int64_t serial) const;
  bool has_serial(const store::Reader& reader, std::int64_t serial) const;

  void set_listing(store::Transaction& txn, const Issued& issued, Listing wanted, Time now) const;
  /// Lists for good, by a serial number of any length, in decimal.
  void revoke(store::Transaction& txn, const std::string& serial, Issued terms, Time now) const;

  Listing listing(const store::Reader& reader, std::int64_t serial) const;
  bool is_listed(const store::Reader& reader, const std::string& serial) const;

  /// Grows with every change to what is listed.
  std::int64_t changes(const store::Reader& reader) const;

  /// A CA's CRL in DER, made anew if anything changed or a third of its life has passed. Only then
  /// is `open_key` called.
  std::string current_crl(store::Store& store, const Clock& clock, const CrlPolicy& policy,
                          std::int64_t authority_id,
                          FunctionRef<x509::Credential()> open_key) const;
  std::optional<Time> last_crl_made(const store::Reader& reader, std::int64_t authority_id) const;

 private:
  struct Tables;
  std::shared_ptr<const Tables> tables_;
};

/// When a ledger issued a certificate, to the millisecond, which it keeps in the serial number's
/// last three digits. The certificate has only the second, which may not tell whether it is older
/// than an account.
Time time_of_issue(Time not_before, std::int64_t serial);

/// Other software counts, takes the time, or draws more bits than fit.
inline constexpr std::int64_t least_own_serial = std::int64_t{1} << 44;

}  // namespace gaards::ca
