#include "services/core/identity/emergency.hpp"

#include "gsi/x509/issue.hpp"
#include "services/core/identity/finding.hpp"
#include "services/core/identity/grid_users.hpp"
#include "services/core/identity/hosts.hpp"
#include "services/core/identity/linking.hpp"
#include "services/core/identity/local_accounts.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/revocation.hpp"
#include "services/core/identity/sessions.hpp"
#include "services/core/identity/user_certificates.hpp"

namespace gaards::identity {
namespace {

/// What a CRL needs of a certificate. Of a bare number, that it ends no later than the CAs do.
Issued terms_of(const Core& core, const std::optional<x509::Certificate>& certificate) {
  Issued terms;
  for (const auto& [id, state, credential] : core.installation.authorities) {
    if (certificate && certificate->is_signed_by(credential.certificate()) &&
        *certificate != credential.certificate())
      return {0, id, certificate->not_before(), certificate->not_after()};
    terms.not_after = std::max(terms.not_after, credential.not_after());
  }
  if (certificate)
    throw Error("none of this server's CAs issued {}; for a proxy, give the certificate behind it",
                certificate->label());
  return terms;
}

RevokedCredentials revoke_held(const Core& core, Transaction& txn, const GridIdentity& identity,
                               const Caller& caller) {
  const auto now = core.clock.now();
  RevokedCredentials done;
  for (const auto& issued : tables::certificates_of.all(txn, identity)) {
    if (issued.not_after <= now || ledger().listing(txn, issued.serial) == ca::Listing::final)
      continue;
    revoke(core, txn, issued);
    ++done.certificates;
  }
  // Proxies of her long-term credential went with it. Her next login makes another, unless she was
  // waiting for an administrator to do that.
  if (auto account = core.account_of(txn, identity); account && account->credential_end > now) {
    tables::long_term.erase(txn, identity);
    account->credential_end.reset();
    save_grid_account(txn, *account);
  }
  end_sessions(core, txn, identity);
  tables::credentials_revoked.put(txn, now, identity);
  if (core.on_credentials_revoked) core.on_credentials_revoked(txn, identity, caller);
  for (const auto id : tables::hosts_of.all(txn, identity)) {
    const auto host = tables::hosts.get(txn, id);
    if (host.status == HostStatus::active || host.status == HostStatus::pending)
      done.hosts.push_back(host.host);
  }
  core.federation_audit.record(
      txn, {"AccountUpdated", identity.str(), caller.label(),
            fmt::format("Revoked {} certificates, with her sessions, delegations and grants.",
                        done.certificates)});
  return done;
}

}  // namespace

RevokedCertificate revoke_certificate(const Core& core, const Caller& caller,
                                      const RevocationRequest& request) {
  return core.write(caller, rule("revokeCertificate"), [&](Transaction& txn, const Actor& actor) {
    std::optional<x509::Certificate> certificate;
    RevokedCertificate done;
    const auto terms = or_fault(invalid_user_certificate, "Nothing is revoked", [&] {
      if (request.certificate.has_value() == request.serial.has_value())
        throw Error("give either a certificate or a serial number");
      if (request.certificate) certificate = x509::Certificate::parse(*request.certificate);
      done.serial =
          certificate ? certificate->serial() : with_reason(at_field("serial number"), [&] {
            return x509::decimal_serial(*request.serial);
          });
      return terms_of(core, certificate);
    });
    const auto number = parse_integer(done.serial);
    if (auto record = number ? tables::certificates.find(txn, *number) : std::nullopt) {
      update_user_certificate(core, txn, {*number, CertificateStatus::compromised, request.notes},
                              actor.reporter);
      done.holder = record->identity;
      return done;
    }
    if (number) done.holder = revoke_host_certificate(core, txn, *number, actor.reporter);
    if (certificate) {
      done.holder = certificate->subject().identity();
      tables::compromised_keys.put(txn, true, certificate->public_key().fingerprint());
    }
    ledger().revoke(txn, done.serial, terms, core.clock.now());
    check_notes(request.notes.value_or(""));
    core.federation_audit.record(txn, {"UserCertificateUpdated", done.serial, actor.reporter,
                                       fmt::format("Revoked. Its holder is {}. Notes: {}",
                                                   done.holder ? done.holder->str() : "not known",
                                                   quote(request.notes.value_or("")))});
    return done;
  });
}

RevokedCredentials revoke_credentials(const Core& core, Transaction& txn,
                                      const GridIdentity& identity, const Caller& caller) {
  auto done = revoke_held(core, txn, identity, caller);
  const auto account = core.account_of(txn, identity);
  if (!account) return done;
  const auto first = account_linked_to(txn, account->login());
  if (first) done.certificates += revoke_held(core, txn, first->identity, caller).certificates;
  part_all_logins(core, txn, first.value_or(*account), caller.label());
  return done;
}

void revoke_through_link(const Core& core, Transaction& txn, const LoginName& login) {
  if (const auto first = account_linked_to(txn, login))
    revoke_held(core, txn, first->identity, {GridIdentity(std::string(system_reporter))});
}

RevokedCredentials revoke_local_user_credentials(const Core& core, const Caller& caller,
                                                 const std::string& user_id) {
  return core.write(caller, rule("revokeLocalUserCredentials"),
                    [&](Transaction& txn, const Actor&) {
                      const auto local = existing_local_account(txn, user_id);
                      // Without a grid account she may still hold a certificate, if the store was
                      // restored.
                      return revoke_credentials(
                          core, txn, identity_of(core, txn, {own_idp_id, local.user_id}), caller);
                    });
}

RevokedCredentials revoke_grid_user_credentials(const Core& core, const Caller& caller,
                                                const GridIdentity& identity) {
  return core.write(caller, rule("revokeGridUserCredentials"), [&](Transaction& txn, const Actor&) {
    if (!core.account_of(txn, identity))
      throw Fault(invalid_user, "There is no grid user {}.", quote(identity.str()));
    return revoke_credentials(core, txn, identity, caller);
  });
}

}  // namespace gaards::identity
