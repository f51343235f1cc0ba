// What Dorian has issued and revoked.

#include "services/core/identity/naming.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/revocation.hpp"
#include "services/migration/parts.hpp"

namespace gaards::migration {
namespace {

using dorian::HostStatus;
using store::Transaction;

class Certificates {
 public:
  Certificates(Report& report, const identity::Core& core) : report_(report), core_(core) {}

  void carry_users(Transaction& txn, const Row& row) {
    const auto certificate = x509::Certificate::parse(row.text("certificate"));
    const auto issued = note_issued(txn, certificate);
    const GridIdentity identity(row.text("gid"));
    const auto status = row.choice<dorian::CertificateStatus>("status");
    const auto holder = core_.account_of(txn, identity);
    identity::tables::certificates.put(
        txn, {issued, identity, status, certificate.der(), row.text("notes")}, issued.serial);
    identity::tables::certificates_of.put(txn, issued, identity, to_millis(issued.not_after),
                                          issued.serial);
    report_.carried("user certificates");
    if (issued.not_after <= core_.clock.now()) return;
    if (status != dorian::CertificateStatus::ok || !holder) revoke(core_, txn, issued);
    if (holder) reconcile_user(core_, txn, *holder);
    if (!holder)
      report_.note("certificate " + certificate.serial(),
                   "It is revoked, as its holder has no account.");
  }

  void carry_host(Transaction& txn, const Row& row, const std::set<std::string>& barred) {
    namespace tables = identity::tables;
    identity::HostRecord host;
    host.id = row.number("id");
    host.host = row.text("host");
    host.owner = GridIdentity(row.text("owner"));
    host.status = row.choice<HostStatus>("status");
    const auto key = x509::Key::parse_public(row.text("public_key"));
    host.public_key = key.public_pem();
    if (row.text("certificate").find("-----") != std::string::npos) {
      const auto certificate = x509::Certificate::parse(row.text("certificate"));
      host.issued = note_issued(txn, certificate);
      host.serial = host.issued->serial;
      host.subject = certificate.subject().comma_form();
      host.certificate = certificate.pem();
      const auto identity = fold(certificate.subject().slash_form());
      if (!tables::identities.has(txn, identity))
        tables::identities.put(txn, {0, host.host}, identity);
    }
    if (host.status == HostStatus::active && barred.contains(host.owner.str()))
      host.status = HostStatus::suspended;
    if (host.status == HostStatus::compromised)
      tables::compromised_keys.put(txn, true, key.fingerprint());
    tables::hosts.put(txn, host, host.id);
    tables::hosts_of.put(txn, host.id, host.owner, host.id);
    reconcile_host(core_, txn, host);
    index_name(txn, host);
    report_.carried("hosts");
  }

  void carry_blacklisted(Transaction& txn, const Row& row) {
    const auto& authority = core_.installation.active_authority();
    ca::Issued issued{
        row.number("serial_number"), authority.id, {}, authority.credential.not_after()};
    if (row.text("certificate").find("-----") != std::string::npos)
      issued.not_after = x509::Certificate::parse(row.text("certificate")).not_after();
    identity::ledger().note_serial(txn, issued.serial);
    revoke(core_, txn, issued);
    report_.carried("blacklisted certificates");
  }

  std::int64_t too_weak = 0;

 private:
  ca::Issued note_issued(Transaction& txn, const x509::Certificate& certificate) {
    const auto serial = parse_integer(certificate.serial());
    if (!serial) throw Error("the certificate's serial number has more than 64 bits");
    identity::ledger().note_serial(txn, *serial);
    try {
      if (certificate.is_valid_at(core_.clock.now())) {
        core_.installation.profile.require_strong(certificate.signature_digest(), "it");
        core_.installation.profile.require_strong(certificate.public_key(), "it");
      }
    } catch (const Error&) {
      ++too_weak;
    }
    return {*serial, core_.installation.active_authority().id, certificate.not_before(),
            certificate.not_after()};
  }

  /// A name leads to the record that is open, and the server's own name to its own.
  void index_name(Transaction& txn, const identity::HostRecord& host) const {
    std::string bare;
    try {
      bare = identity::bare_host(host.host);
    } catch (const Error& error) {
      return report_.note("host " + host.host,
                          fmt::format("It cannot be renewed: {}", error.what()));
    }
    if (const auto other = identity::tables::host_names.find(txn, bare)) {
      const auto status = identity::tables::hosts.get(txn, *other).status;
      if (status != HostStatus::rejected && status != HostStatus::compromised) return;
    }
    identity::tables::host_names.put(txn, host.id, bare);
  }

  Report& report_;
  const identity::Core& core_;
};

}  // namespace

void carry_certificates(const Carrier& carrier, const identity::Registry& dorian,
                        const std::set<std::string>& barred) {
  Certificates all(carrier.report, dorian.core);
  carrier.write_each("user_certificates",
                     [&](Transaction& txn, const Row& row) { all.carry_users(txn, row); });
  carrier.write_each("host_certificates",
                     [&](Transaction& txn, const Row& row) { all.carry_host(txn, row, barred); });
  carrier.write_each("certificate_blacklist",
                     [&](Transaction& txn, const Row& row) { all.carry_blacklisted(txn, row); });
  if (all.too_weak > 0) {
    carrier.report.note(
        fmt::format("{} certificates that have not ended", all.too_weak),
        "This profile refuses their algorithms. SHA-1 and RSA-1024 need --profile cagrid.");
  }
}

}  // namespace gaards::migration
