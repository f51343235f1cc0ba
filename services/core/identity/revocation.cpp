#include "services/core/identity/revocation.hpp"

#include "services/core/identity/sessions.hpp"

#include <algorithm>

#include "gsi/x509/issue.hpp"
#include "services/core/identity/unrecorded.hpp"

namespace gaards::identity {
namespace {

enum class Listing { none, while_suspended, final };

void set_listing(const Core& core, Transaction& txn, const Issued& issued, Listing wanted) {
  const auto now = core.clock.now();
  const auto listed = tables::revoked.find(txn, issued.serial);
  if (listed ? listed->is_final || wanted == Listing::while_suspended
             : wanted == Listing::none || issued.not_after <= now) {
    return;
  }
  if (wanted == Listing::none) {
    tables::revoked.erase(txn, issued.serial);
  } else {
    tables::revoked.put(txn, {issued, listed ? listed->since : now, wanted == Listing::final},
                        issued.serial);
  }
  tables::revocation_changes.next(txn);
}

bool is_barred(const Reader& reader, const GridAccount& account) {
  return account.status != AccountStatus::active ||
         tables::idps.get(reader, account.idp_id).status != IdpStatus::active;
}

std::optional<std::string> fresh_crl(const Core& core, const Reader& reader,
                                     const Authority& authority) {
  auto stored = tables::crls.find(reader, authority.id);
  const auto now = core.clock.now();
  const bool is_fresh = stored && stored->changes == tables::revocation_changes.value(reader) &&
                        stored->made <= now &&
                        now < stored->made + core.settings.crl_lifetime / 3 &&
                        stored->is_legacy == core.installation.profile.is_legacy();
  return is_fresh ? std::optional(std::move(stored->der)) : std::nullopt;
}

std::string make_crl(const Core& core, Transaction& txn, const Authority& authority) {
  const auto now = core.clock.now();
  const auto lifetime = core.settings.crl_lifetime;
  // An entry stays for one CRL past its certificate's end (RFC 5280 section 3.3).
  for (const auto& table : {tables::revoked, tables::revoked_long})
    table.erase_if(txn, [&](const auto& entry) { return entry.issued.not_after + lifetime < now; });
  // caGrid numbers its CRLs by the clock, and ours must be able to follow them.
  x509::CrlRequest request{to_millis(now), now - x509::backdating, now + lifetime, {}};
  const auto previous = tables::crls.find(txn, authority.id);
  if (previous) request.number = std::max(request.number, previous->number + 1);
  const auto is_its = [&](const RevokedRecord& entry) {
    return entry.issued.authority_id == authority.id || entry.issued.authority_id == 0;
  };
  for (const auto& entry : tables::revoked.select(txn, is_its))
    request.entries.push_back({entry.issued.serial, entry.since});
  tables::revoked_long.each(txn, [&](std::string_view key, const RevokedRecord& entry) {
    if (is_its(entry))
      request.entries.push_back({0, entry.since, std::string(tables::revoked_long.part(key, 0))});
  });
  auto der =
      x509::issue_crl(request, authority.credential, core.installation.profile.signing_digest())
          .der();
  tables::crls.put(txn,
                   {tables::revocation_changes.value(txn), now, der, request.number,
                    core.installation.profile.is_legacy()},
                   authority.id);
  return der;
}

}  // namespace

void revoke(const Core& core, Transaction& txn, const Issued& issued) {
  set_listing(core, txn, issued, Listing::final);
}

void revoke(const Core& core, Transaction& txn, const std::string& serial, Issued issued) {
  if (const auto number = parse_integer(serial)) {
    issued.serial = *number;
    return revoke(core, txn, issued);
  }
  if (tables::revoked_long.has(txn, serial)) return;
  tables::revoked_long.put(txn, {issued, core.clock.now(), true}, serial);
  tables::revocation_changes.next(txn);
}

void reconcile_host(const Core& core, Transaction& txn, const HostRecord& host) {
  const bool is_closed =
      host.status == HostStatus::compromised || host.status == HostStatus::rejected;
  const auto owner = core.account_of(txn, host.owner);
  const bool held = host.status == HostStatus::suspended || (owner && is_barred(txn, *owner));
  const auto wanted = is_closed ? Listing::final : held ? Listing::while_suspended : Listing::none;
  for (const auto& issued : {host.issued, host.twin}) {
    if (issued) set_listing(core, txn, *issued, wanted);
  }
}

void reconcile_user(const Core& core, Transaction& txn, const GridAccount& account) {
  const auto wanted = is_barred(txn, account) ? Listing::while_suspended : Listing::none;
  if (wanted != Listing::none) end_sessions(core, txn, account.identity);
  const auto& index = tables::certificates_of;
  std::vector<Issued> unexpired;
  txn.scan(index.key(account.identity), index.key(account.identity, to_millis(core.clock.now())),
           [&](auto /*key*/, std::string_view bytes) {
             unexpired.push_back(store::decode<Issued>(bytes));
             return true;
           });
  for (const auto& issued : unexpired) set_listing(core, txn, issued, wanted);
  for (const auto id : tables::hosts_of.all(txn, account.identity))
    reconcile_host(core, txn, tables::hosts.get(txn, id));
}

std::string current_crl(const Core& core, const Authority& authority) {
  if (auto der =
          core.store.read([&](const Reader& reader) { return fresh_crl(core, reader, authority); }))
    return *der;
  return core.store.write([&](Transaction& txn) {
    auto der = fresh_crl(core, txn, authority);
    return der ? *der : make_crl(core, txn, authority);
  });
}

bool is_from_own_authority(const x509::Chain& own_authorities, const x509::Verdict& verdict) {
  return verdict.path.size() > 1 && std::ranges::count(own_authorities, verdict.path[1]) > 0;
}

std::optional<std::string> objection_to_chain(store::Store& store,
                                              const x509::Chain& own_authorities,
                                              const x509::Verdict& verdict) {
  const auto& path = verdict.path;
  const auto serial = path.front().serial();
  const auto objection = store.read([&](const Reader& reader) -> std::optional<std::string> {
    if (!is_from_own_authority(own_authorities, verdict)) {
      if (!tables::identities.has(reader, fold(verdict.identity.str()))) return std::nullopt;
      return "only this server's own CA may sign that identity";
    }
    const auto number = parse_integer(serial);
    if (number ? tables::revoked.has(reader, *number) : tables::revoked_long.has(reader, serial))
      return fmt::format("it has been revoked, or its holder suspended (serial number {})", serial);
    if (number && tables::serials.has(reader, *number)) return std::nullopt;
    return objection_to_unrecorded(reader, path.front(), path[1]);
  });
  if (!objection) return std::nullopt;
  return fmt::format("certificate {}: {}", path.front().label(), *objection);
}

}  // namespace gaards::identity
