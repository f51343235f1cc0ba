#include "services/core/identity/signing.hpp"

#include "gsi/base/bytes.hpp"
#include "services/core/identity/naming.hpp"

namespace gaards::identity {

Signed sign_certificate(const Core& core, Transaction& txn, x509::CertificateRequest request,
                        std::optional<Digest> digest) {
  const auto& installation = core.installation;
  const auto& authority = installation.active_authority();
  const auto now = core.clock.now();
  if (authority.credential.not_after() <= now)
    throw Error("the CA has expired; roll it over with gaardsd ca");
  request.policy_oid = core.settings.policy_oid;
  if (!installation.downloads_url.empty())
    request.crl_url = fmt::format("{}{}.crl", installation.downloads_url, authority.id);
  return ledger().issue(txn, authority, std::move(request),
                        digest.value_or(installation.profile.signing_digest()), now);
}

x509::Name subject_of(const Core& core, const Reader& reader, const GridAccount& account) {
  // She keeps the form of identity that she was given, whatever the setting says now.
  const auto idp = tables::idps.get(reader, account.idp_id);
  const auto prefix = core.installation.prefix();
  auto subject = user_subject(prefix, IdentityForm::name, idp, account.user_id);
  if (subject.identity() != account.identity)
    subject = user_subject(prefix, IdentityForm::id, idp, account.user_id);
  if (subject.identity() != account.identity)
    throw Error("the active CA cannot sign for {}", account.identity.str());
  return subject;
}

Signed sign_for_user(const Core& core, Transaction& txn, const GridAccount& account,
                     const x509::Key& key, Time end, const std::string& notes, bool has_mfa) {
  const auto subject = subject_of(core, txn, account);
  auto made = sign_certificate(
      core, txn,
      {.purpose = x509::Purpose::user, .subject = subject, .key = key, .not_after = end});
  const auto& issued = made.issued;
  tables::certificates.put(
      txn,
      {issued, account.identity, CertificateStatus::ok, made.certificate.der(), notes, has_mfa},
      issued.serial);
  tables::certificates_of.put(txn, issued, account.identity, to_millis(issued.not_after),
                              issued.serial);
  return made;
}

x509::Key acceptable_key(const Core& core, const std::string& pem, const FaultType& refusal) {
  auto key = with_reason(at_field("public key"), [&] {
    return or_fault(refusal, "The public key is refused", [&] {
      auto parsed = x509::Key::parse_public(pem);
      core.installation.profile.require_strong(parsed, "the request");
      return parsed;
    });
  });
  if (core.store.read([&](const Reader& reader) {
        return tables::compromised_keys.has(reader, key.fingerprint());
      })) {
    throw Fault(refusal, Reason{"compromised_key", "public key"},
                "This key was reported compromised. Make a new one.");
  }
  return key;
}

}  // namespace gaards::identity
