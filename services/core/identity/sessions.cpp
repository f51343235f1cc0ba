#include "services/core/identity/sessions.hpp"

#include "services/core/identity/revocation.hpp"
#include "services/core/identity/signing.hpp"

namespace gaards::identity {

std::int64_t standing_of(const Reader& reader, const GridIdentity& identity) {
  return tables::standings.find(reader, identity).value_or(0);
}

void end_sessions(const Core& core, Transaction& txn, const GridIdentity& identity) {
  tables::standings.put(txn, standing_of(txn, identity) + 1, identity);
  for (const auto& issued : tables::session_certificates.all(txn, identity))
    withdraw_session_certificate(core, txn, identity, issued.serial);
}

void end_sessions_of_local(const Core& core, Transaction& txn, const std::string& user_id) {
  if (const auto account = tables::grid_accounts.find(txn, own_idp_id, fold(user_id)))
    end_sessions(core, txn, account->identity);
}

std::optional<std::string> objection_to_user(const Core& core, const Reader& reader,
                                             const GridIdentity& spelt) {
  const GridIdentity identity(x509::usual_spelling(spelt.str()));
  const auto holder = tables::identities.find(reader, fold(identity.str()));
  if (!holder || holder->idp_id == 0) return std::nullopt;
  if (holder->idp_id == own_idp_id) {
    const auto local = tables::local_accounts.find(reader, fold(holder->name));
    if (local && local->status != AccountStatus::active) return std::string(suspended_account_text);
  }
  return core.objection_to(reader, identity);
}

x509::Certificate certify_session(const Core& core, Transaction& txn, const GridIdentity& identity,
                                  const x509::Key& key, Time end) {
  const auto account = core.account_of(txn, identity).value();
  end = std::min<Time>({end, core.clock.now() + core.settings.user_lifetime,
                        account.credential_end.value_or(Time::max())});
  const auto made = sign_for_user(core, txn, account, key, end, "Of a session.");
  tables::session_certificates.put(txn, made.issued, identity, made.issued.serial);
  return made.certificate;
}

void withdraw_session_certificate(const Core& core, Transaction& txn, const GridIdentity& identity,
                                  std::int64_t serial) {
  const auto issued = tables::session_certificates.find(txn, identity, serial);
  if (!issued) return;
  tables::session_certificates.erase(txn, identity, serial);
  revoke(core, txn, *issued);
  if (auto record = tables::certificates.find(txn, serial)) {
    record->notes += " Revoked at its end.";
    tables::certificates.put(txn, *record, serial);
  }
}

}  // namespace gaards::identity
