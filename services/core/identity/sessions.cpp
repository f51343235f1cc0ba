#include "services/core/identity/sessions.hpp"

#include "services/core/identity/linking.hpp"
#include "services/core/identity/revocation.hpp"
#include "services/core/identity/signing.hpp"

namespace gaards::identity {

void end_sessions(const Core& core, Transaction& txn, const GridIdentity& identity) {
  tables::generations.put(txn, generation_of(txn, identity) + 1, identity);
  for (const auto& issued : tables::session_certificates.all(txn, identity))
    withdraw_session_certificate(core, txn, identity, issued.serial);
  const auto account = core.account_of(txn, identity);
  if (const auto first = account ? account_linked_to(txn, account->login()) : std::nullopt)
    end_sessions(core, txn, first->identity);
}

void end_sessions_of_local(const Core& core, Transaction& txn, const std::string& user_id) {
  if (const auto account = tables::grid_accounts.find(txn, own_idp_id, fold(user_id)))
    end_sessions(core, txn, account->identity);
}

bool sessions_ended_since(const Reader& reader, const GridIdentity& identity,
                          std::int64_t revision) {
  const auto changed = store::changes_since(reader, revision, tables::generations.key(identity));
  return !changed || !changed->empty();
}

std::string generations_prefix() { return tables::generations.key(); }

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
