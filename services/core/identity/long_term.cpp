#include "services/core/identity/long_term.hpp"

#include "gsi/base/bytes.hpp"
#include "services/core/identity/grid_users.hpp"
#include "services/core/identity/signing.hpp"

namespace gaards::identity {
namespace {

std::string sealing_purpose(const GridAccount& account) {
  return "long-term key of " + account.identity.str();
}

x509::Certificate keep_credential(const Core& core, Transaction& txn, const GridAccount& account,
                                  const x509::Key& key, Time end) {
  const auto made =
      sign_for_user(core, txn, account, key, end, "Long-term credential, kept by Dorian");
  const auto sealed =
      seal(core.installation.sealing_key, sealing_purpose(account), key.private_pem());
  tables::long_term.put(txn, {made.issued.serial, sealed}, account.identity);
  return made.certificate;
}

}  // namespace

// The former certificate is not revoked: its key is gone, and its proxies may run out their time.
void renew_credential(const Core& core, Transaction& txn, GridAccount& account,
                      const SpareKey& spare, const std::string& reporter) {
  const auto end = keep_credential(core, txn, account, spare.get(),
                                   core.clock.now() + core.settings.long_term_lifetime)
                       .not_after();
  account.credential_end = end;
  save_grid_account(txn, account);
  core.federation_audit.record(
      txn, {"AccountUpdated", account.identity.str(), reporter,
            fmt::format("Has a new long-term credential, until {}.", format_time(end))});
}

x509::Credential open_credential(const Core& core, Transaction& txn, const GridAccount& account) {
  const auto kept = tables::long_term.get(txn, account.identity);
  const auto record = tables::certificates.get(txn, kept.serial);
  const auto pem = unseal(core.installation.sealing_key, sealing_purpose(account), kept.sealed_key);
  const auto key = x509::Bundle::parse_with_keys(pem.reveal(), {}).keys.at(0);
  const bool is_current = record.issued.authority_id == core.installation.active_authority().id;
  return {{is_current ? x509::Certificate::parse(record.der)
                      : keep_credential(core, txn, account, key, record.issued.not_after)},
          key};
}

void drop_credential_if(const Core& core, Transaction& txn, const GridIdentity& identity,
                        std::int64_t serial) {
  const auto kept = tables::long_term.find(txn, identity);
  auto account = core.account_of(txn, identity);
  if (!kept || kept->serial != serial || !account) return;
  tables::long_term.erase(txn, identity);
  account->credential_end = core.clock.now();
  save_grid_account(txn, *account);
}

}  // namespace gaards::identity
