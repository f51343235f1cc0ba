#include "services/core/ca/ledger.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/text.hpp"
#include "services/platform/store/table.hpp"

namespace gaards::ca {
struct RevokedRecord {
  Issued issued;
  Time since;
  bool is_final = false;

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

namespace {

std::int64_t serial_at(Time now) {
  std::int64_t serial = 0;
  while (serial < least_own_serial)
    serial = (random_serial() / 1000 - 1) * 1000 + to_millis(now) % 1000;
  return serial;
}

}  // namespace

struct Ledger::Tables {
  explicit Tables(const std::string& prefix)
      : prefixes{prefix + "serial/", prefix + "revoked/", prefix + "revoked-long/", prefix + "crl/",
                 prefix + "revocation-changes/"} {}

  x509::CrlRequest draft_crl(store::Transaction& txn, std::int64_t authority_id, Duration lifetime,
                             Time now) const {
    // An entry stays for one CRL past its certificate's end (RFC 5280 section 3.3).
    for (const auto& table : {revoked, revoked_long})
      table.erase_if(txn,
                     [&](const auto& entry) { return entry.issued.not_after + lifetime < now; });
    // caGrid numbers its CRLs by the clock, and ours must be able to follow them.
    x509::CrlRequest request{to_millis(now), now - x509::backdating, now + lifetime, {}};
    if (const auto previous = crls.find(txn, authority_id))
      request.number = std::max(request.number, previous->number + 1);
    const auto is_its = [&](const RevokedRecord& entry) {
      return entry.issued.authority_id == authority_id || entry.issued.authority_id == 0;
    };
    for (const auto& entry : revoked.select(txn, is_its))
      request.entries.push_back({entry.issued.serial, entry.since});
    revoked_long.each(txn, [&](std::string_view key, const RevokedRecord& entry) {
      if (is_its(entry))
        request.entries.push_back({0, entry.since, std::string(revoked_long.part(key, 0))});
    });
    return request;
  }

  const std::array<std::string, 5> prefixes;
  const store::Table<bool> serials{prefixes[0]};                // serial; never removed
  const store::Table<RevokedRecord> revoked{prefixes[1]};       // serial
  const store::Table<RevokedRecord> revoked_long{prefixes[2]};  // serial past 63 bits
  const store::Table<CrlRecord> crls{prefixes[3]};              // authority id
  const store::Counter changes{prefixes[4]};
};

Ledger::Ledger(const std::string& prefix) : tables_(std::make_shared<Tables>(prefix)) {}

Signed Ledger::issue(store::Transaction& txn, const Authority& authority,
                     x509::CertificateRequest request, Digest digest, Time now) const {
  do {
    request.serial = serial_at(now);
  } while (has_serial(txn, request.serial));
  note_serial(txn, request.serial);
  request.not_before = now - x509::backdating;
  request.not_after = std::min(request.not_after, authority.credential.not_after());
  const auto certificate = x509::issue(request, authority.credential, digest);
  return {certificate,
          {request.serial, authority.id, certificate.not_before(), certificate.not_after()}};
}

void Ledger::note_serial(store::Transaction& txn, std::int64_t serial) const {
  tables_->serials.put(txn, true, serial);
}

bool Ledger::has_serial(const store::Reader& reader, std::int64_t serial) const {
  return tables_->serials.has(reader, serial);
}

void Ledger::set_listing(store::Transaction& txn, const Issued& issued, Listing wanted,
                         Time now) const {
  const auto& revoked = tables_->revoked;
  const auto listed = revoked.find(txn, issued.serial);
  if (listed ? listed->is_final || wanted == Listing::while_suspended
             : wanted == Listing::none || issued.not_after <= now)
    return;
  if (wanted == Listing::none) {
    revoked.erase(txn, issued.serial);
  } else {
    revoked.put(txn, {issued, listed ? listed->since : now, wanted == Listing::final},
                issued.serial);
  }
  tables_->changes.next(txn);
}

void Ledger::revoke(store::Transaction& txn, const std::string& serial, Issued terms,
                    Time now) const {
  if (const auto number = parse_integer(serial)) {
    terms.serial = *number;
    return set_listing(txn, terms, Listing::final, now);
  }
  if (is_listed(txn, serial)) return;
  tables_->revoked_long.put(txn, {terms, now, true}, serial);
  tables_->changes.next(txn);
}

Listing Ledger::listing(const store::Reader& reader, std::int64_t serial) const {
  const auto listed = tables_->revoked.find(reader, serial);
  return !listed ? Listing::none : listed->is_final ? Listing::final : Listing::while_suspended;
}

bool Ledger::is_listed(const store::Reader& reader, const std::string& serial) const {
  const auto number = parse_integer(serial);
  return number ? tables_->revoked.has(reader, *number) : tables_->revoked_long.has(reader, serial);
}

std::int64_t Ledger::changes(const store::Reader& reader) const {
  return tables_->changes.value(reader);
}

std::string Ledger::current_crl(store::Store& store, const Clock& clock, const CrlPolicy& policy,
                                std::int64_t authority_id,
                                FunctionRef<x509::Credential()> open_key) const {
  const auto fresh = [&](const store::Reader& reader) {
    auto stored = tables_->crls.find(reader, authority_id);
    const auto now = clock.now();
    const bool is_fresh = stored && stored->changes == changes(reader) && stored->made <= now &&
                          now < stored->made + policy.lifetime / 3 &&
                          stored->is_legacy == policy.profile.is_legacy();
    return is_fresh ? std::optional(std::move(stored->der)) : std::nullopt;
  };
  if (auto der = store.read(fresh)) return *der;
  return store.write([&](store::Transaction& txn) {
    if (auto der = fresh(txn)) return *der;
    const auto now = clock.now();
    const auto request = tables_->draft_crl(txn, authority_id, policy.lifetime, now);
    auto der = x509::issue_crl(request, open_key(), policy.profile.signing_digest()).der();
    tables_->crls.put(txn, {changes(txn), now, der, request.number, policy.profile.is_legacy()},
                      authority_id);
    return der;
  });
}

std::optional<Time> Ledger::last_crl_made(const store::Reader& reader,
                                          std::int64_t authority_id) const {
  const auto crl = tables_->crls.find(reader, authority_id);
  return crl ? std::optional(crl->made) : std::nullopt;
}

Time time_of_issue(Time not_before, std::int64_t serial) {
  return not_before + x509::backdating + std::chrono::milliseconds(serial % 1000);
}

}  // namespace gaards::ca
