#include "services/core/identity/user_certificates.hpp"

#include "gsi/x509/pem.hpp"
#include "services/core/identity/long_term.hpp"
#include "services/core/identity/revocation.hpp"

namespace gaards::identity {
namespace {

constexpr std::size_t longest_notes = 4000;

UserCertificateRecord existing_certificate(const Reader& reader, std::int64_t serial) {
  auto record = tables::certificates.find(reader, serial);
  if (!record)
    throw Fault(invalid_user_certificate, "There is no user certificate with the serial number {}.",
                serial);
  return *record;
}

/// Uses an index where the filter allows, since every login adds a certificate.
std::vector<UserCertificateRecord> certificates_matching(const Reader& reader,
                                                         const UserCertificateFilter& filter) {
  const auto range = filter.valid_during.value_or(DateRange{Time::min(), Time::max()});
  if (!range.start || !range.end || *range.end < *range.start) {
    throw Fault(invalid_user_certificate,
                "A date range needs a start, and an end that is not before it.");
  }
  const auto matches = [&](const UserCertificateRecord& record) {
    return filter.identity.value_or(record.identity) == record.identity &&
           filter.status.value_or(record.status) == record.status &&
           record.issued.not_before <= range.end && record.issued.not_after >= range.start &&
           matches_like(record.notes, filter.notes.value_or(""));
  };
  if (filter.serial) return tables::certificates.select(reader, matches, *filter.serial);
  if (!filter.identity) return tables::certificates.select(reader, matches);
  std::vector<UserCertificateRecord> found;
  for (const auto& issued : tables::certificates_of.all(reader, *filter.identity)) {
    if (auto record = tables::certificates.get(reader, issued.serial); matches(record))
      found.push_back(std::move(record));
  }
  return found;
}

void withdraw(const Core& core, Transaction& txn, const UserCertificateRecord& record) {
  revoke(core, txn, record.issued);
  drop_credential_if(core, txn, record.identity, record.issued.serial);
}

}  // namespace

std::vector<UserCertificate> UserCertificates::find(const Caller& caller,
                                                    const UserCertificateFilter& filter) const {
  std::vector<UserCertificate> listed;
  for (const auto& record :
       core_.read(caller, rule("findUserCertificates"), [&](const Reader&reader, const Actor&) {
         return certificates_matching(reader, filter);
       })) {
    listed.push_back({record.issued.serial, record.identity, record.status,
                      x509::to_pem("CERTIFICATE", record.der), record.notes});
  }
  return listed;
}

void check_notes(const std::string& notes) {
  if (notes.size() > longest_notes)
    throw Fault(invalid_user_certificate, "The notes may have at most {} bytes.", longest_notes);
}

void update_user_certificate(const Core& core, Transaction& txn,
                             const UserCertificateUpdate& update, const std::string& reporter) {
  auto record = existing_certificate(txn, update.serial);
  if (record.status == CertificateStatus::compromised && update.status == CertificateStatus::ok) {
    throw Fault(invalid_user_certificate, "A compromised certificate stays compromised.");
  }
  Changes changes;
  changes.choice("status", record.status, update.status);
  if (update.notes && *update.notes != record.notes) {
    check_notes(*update.notes);
    record.notes = *update.notes;
    changes.note("notes to " + quote(record.notes));
  }
  tables::certificates.put(txn, record, update.serial);
  if (record.status == CertificateStatus::compromised) {
    withdraw(core, txn, record);
    tables::compromised_keys.put(txn, true,
                                 x509::Certificate::parse(record.der).public_key().fingerprint());
  }
  core.federation_audit.record(
      txn, {"UserCertificateUpdated", std::to_string(update.serial), reporter, changes.summary()});
}

void UserCertificates::update(const Caller& caller, const UserCertificateUpdate& update) const {
  core_.write(caller, rule("updateUserCertificate"), [&](Transaction& txn, const Actor& actor) {
    update_user_certificate(core_, txn, update, actor.reporter);
  });
}

void UserCertificates::remove(const Caller& caller, const std::string& decimal_serial) const {
  core_.write(caller, rule("removeUserCertificate"), [&](Transaction& txn, const Actor& actor) {
    const auto serial = parse_integer(trim(decimal_serial));
    if (!serial)
      throw Fault(invalid_user_certificate, "{} is not a serial number in decimal.",
                  quote(decimal_serial));
    const auto record = existing_certificate(txn, *serial);
    withdraw(core_, txn, record);
    tables::certificates.erase(txn, *serial);
    tables::certificates_of.erase(txn, record.identity, to_millis(record.issued.not_after),
                                  *serial);
    core_.federation_audit.record(
        txn, {"UserCertificateRemoved", std::to_string(*serial), actor.reporter,
              fmt::format("Removed and revoked. It was {}'s.", record.identity.str())});
  });
}

std::vector<UserCertificateRecord> UserCertificates::own(const Caller& caller) const {
  return core_.read(caller, {"listing her certificates", Role::grid_user},
                    [&](const Reader& reader, const Actor&) {
                      auto hers = certificates_matching(
                          reader, {.identity = caller.identity,
                                   .valid_during = {{core_.clock.now(), Time::max()}}});
                      std::ranges::reverse(hers);
                      return hers;
                    });
}

void UserCertificates::revoke_own(const Caller& caller, std::int64_t serial) const {
  core_.write(caller, {"revoking her certificate", Role::grid_user},
              [&](Transaction& txn, const Actor& actor) {
                const auto record = tables::certificates.find(txn, serial);
                if (!record || record->identity != caller.identity)
                  throw Fault(permission_denied, "You have no such certificate.");
                withdraw(core_, txn, *record);
                core_.federation_audit.record(
                    txn, {"UserCertificateUpdated", std::to_string(serial), actor.reporter,
                          "Revoked by its holder."});
              });
}

}  // namespace gaards::identity
