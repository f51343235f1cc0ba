#include "services/core/identity/lookup.hpp"

#include "gsi/base/text.hpp"

namespace gaards::identity {

using store::Reader;

std::optional<LocalAccount> find_local_account(const Reader& reader, const std::string& user_id) {
  return tables::local_accounts.find(reader, fold(user_id));
}

bool was_user_id_used(const Reader& reader, const std::string& user_id) {
  return tables::local_accounts.has(reader, fold(user_id)) ||
         tables::removed_user_ids.has(reader, fold(user_id));
}

std::optional<GridAccount> find_grid_account(const Reader& reader, std::int64_t idp_id,
                                             const std::string& user_id) {
  return tables::grid_accounts.find(reader, idp_id, fold(user_id));
}

IdpRecord provider(const Reader& reader, std::int64_t id) { return tables::idps.get(reader, id); }

std::vector<IdpRecord> providers(const Reader& reader) { return tables::idps.all(reader); }

std::optional<std::int64_t> provider_named(const Reader& reader, const std::string& name) {
  const auto id = tables::idp_names.find(reader, fold(name));
  return id && tables::idps.has(reader, *id) ? id : std::nullopt;
}

std::optional<std::int64_t> provider_with_key(const Reader& reader, const x509::Key& key) {
  const auto fingerprint = key.fingerprint();
  if (const auto id = tables::idp_keys.find(reader, fingerprint)) return id;
  const auto named = tables::idps.select(reader, [&](const IdpRecord& idp) {
    return idp.key_fingerprint == fingerprint && idp.connection.has_own_certificates();
  });
  return named.size() == 1 ? std::optional(named.front().id) : std::nullopt;
}

std::optional<UserCertificateRecord> find_certificate(const Reader& reader, std::int64_t serial) {
  return tables::certificates.find(reader, serial);
}

std::vector<Issued> certificates_issued_to(const Reader& reader, const GridIdentity& identity) {
  return tables::certificates_of.all(reader, identity);
}

std::vector<HostRecord> hosts_owned_by(const Reader& reader, const GridIdentity& owner) {
  std::vector<HostRecord> hosts;
  for (const auto id : tables::hosts_of.all(reader, owner))
    hosts.push_back(tables::hosts.get(reader, id));
  return hosts;
}

std::vector<people::Total> totals(store::Store& store) {
  return {{"people", count_records(store, tables::people.key())},
          {"local accounts", count_records(store, tables::local_accounts.key())},
          {"grid users", count_records(store, tables::grid_accounts.key())},
          {"identity providers", count_records(store, tables::idps.key())},
          {"hosts", count_records(store, tables::host_names.key())}};
}

std::string local_accounts_prefix() { return tables::local_accounts.key(); }

std::vector<HostRecord> active_hosts(const Reader& reader) {
  return tables::hosts.select(reader, [](const HostRecord& host) {
    return host.status == HostStatus::active && host.issued;
  });
}

std::size_t certificates_in_use(const Reader& reader, std::int64_t authority_id, Time now) {
  const auto is_in_use = [&](const Issued& issued) {
    return issued.authority_id == authority_id && issued.not_after > now &&
           ledger().listing(reader, issued.serial) != ca::Listing::final;
  };
  const auto hosts = tables::hosts.select(
      reader, [&](const auto& host) { return host.issued && is_in_use(*host.issued); });
  return tables::certificates_of.select(reader, is_in_use).size() + hosts.size();
}

}  // namespace gaards::identity
