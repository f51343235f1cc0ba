#include "services/core/identity/revocation.hpp"

#include "services/core/identity/sessions.hpp"

#include <algorithm>

#include "gsi/x509/issue.hpp"
#include "services/core/identity/emergency.hpp"
#include "services/core/identity/unrecorded.hpp"

namespace gaards::identity {
using ca::Listing;

void revoke(const Core& core, Transaction& txn, const Issued& issued) {
  ledger().set_listing(txn, issued, Listing::final, core.clock.now());
}

void reconcile_host(const Core& core, Transaction& txn, const HostRecord& host) {
  const bool is_closed =
      host.status == HostStatus::compromised || host.status == HostStatus::rejected;
  const auto owner = core.account_of(txn, host.owner);
  const bool held =
      host.status == HostStatus::suspended || (owner && standing(txn, *owner).is_barred());
  const auto wanted = is_closed ? Listing::final : held ? Listing::while_suspended : Listing::none;
  for (const auto& issued : {host.issued, host.twin}) {
    if (issued) ledger().set_listing(txn, *issued, wanted, core.clock.now());
  }
}

void reconcile_user(const Core& core, Transaction& txn, const GridAccount& account) {
  const auto wanted = standing(txn, account).is_barred() ? Listing::while_suspended : Listing::none;
  if (wanted != Listing::none) {
    end_sessions(core, txn, account.identity);
    revoke_through_link(core, txn, account.login());
  }
  const auto& index = tables::certificates_of;
  std::vector<Issued> unexpired;
  txn.scan(index.key(account.identity), index.key(account.identity, to_millis(core.clock.now())),
           [&](auto /*key*/, std::string_view bytes) {
             unexpired.push_back(store::decode<Issued>(bytes));
             return true;
           });
  for (const auto& issued : unexpired) ledger().set_listing(txn, issued, wanted, core.clock.now());
  for (const auto id : tables::hosts_of.all(txn, account.identity))
    reconcile_host(core, txn, tables::hosts.get(txn, id));
}

std::string current_crl(const Core& core, const Authority& authority) {
  return ledger().current_crl(core.store, core.clock,
                              {core.settings.crl_lifetime, core.installation.profile}, authority.id,
                              [&] { return authority.credential; });
}

bool ChainJudge::is_from_own_authority(const x509::Verdict& verdict) const {
  return verdict.path.size() > 1 && std::ranges::count(own_authorities, verdict.path[1]) > 0;
}

std::optional<std::string> ChainJudge::objection_to(const x509::Verdict& verdict) const {
  const auto& path = verdict.path;
  const auto serial = path.front().serial();
  const auto objection = store.read([&](const Reader& reader) -> std::optional<std::string> {
    if (!is_from_own_authority(verdict)) {
      if (!tables::identities.has(reader, fold(verdict.identity.str()))) return std::nullopt;
      return "only this server's own CA may sign that identity";
    }
    if (ledger().is_listed(reader, serial))
      return fmt::format("it has been revoked, or its holder suspended (serial number {})", serial);
    if (const auto number = parse_integer(serial); number && ledger().has_serial(reader, *number))
      return std::nullopt;
    return objection_to_unrecorded(reader, path.front(), path[1]);
  });
  if (!objection) return std::nullopt;
  return fmt::format("certificate {}: {}", path.front().label(), *objection);
}

}  // namespace gaards::identity
