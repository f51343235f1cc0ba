#pragma once

#include "model/people/types.hpp"
#include "services/core/identity/records.hpp"
#include "services/platform/store/paging.hpp"

// How other parts read people, providers, hosts and certificates. These check no caller's role.
// User ids and providers' names are found in any letter case.
namespace gaards::identity {

std::optional<LocalAccount> find_local_account(const store::Reader& reader,
                                               const std::string& user_id);
/// By a local account that is there, or one that was approved and then removed.
bool was_user_id_used(const store::Reader& reader, const std::string& user_id);
std::optional<GridAccount> find_grid_account(const store::Reader& reader, std::int64_t idp_id,
                                             const std::string& user_id);

IdpRecord provider(const store::Reader& reader, std::int64_t id);
std::vector<IdpRecord> providers(const store::Reader& reader);
std::optional<std::int64_t> provider_named(const store::Reader& reader, const std::string& name);
std::optional<std::int64_t> provider_with_key(const store::Reader& reader, const x509::Key& key);

std::optional<UserCertificateRecord> find_certificate(const store::Reader& reader,
                                                      std::int64_t serial);
/// Hers, oldest first, also those that have ended.
std::vector<Issued> certificates_issued_to(const store::Reader& reader,
                                           const GridIdentity& identity);
std::vector<HostRecord> hosts_owned_by(const store::Reader& reader, const GridIdentity& owner);

std::vector<people::Total> totals(store::Store& store);

/// What a store::Watch looks at to learn of a change to a local account.
std::string local_accounts_prefix();

std::vector<HostRecord> active_hosts(const store::Reader& reader);

/// How many certificates of one CA have neither ended nor been revoked for good.
std::size_t certificates_in_use(const store::Reader& reader, std::int64_t authority_id, Time now);

/// As store::find_page, for a LocalAccount, GridAccount, HostRecord or UserCertificateRecord.
template <class Record>
store::Found<Record> page_of(
    store::Store& store, const store::PageWanted& wanted,
    std::type_identity_t<FunctionRef<bool(const store::Reader&, const Record&)>> matches) {
  constexpr std::tuple paged{tables::local_accounts, tables::grid_accounts, tables::hosts,
                             tables::certificates};
  return find_page(store, std::get<store::Table<Record>>(paged), wanted, matches);
}

}  // namespace gaards::identity
