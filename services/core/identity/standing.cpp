#include "services/core/identity/standing.hpp"

#include "gsi/base/text.hpp"
#include "gsi/x509/certificate.hpp"
#include "model/common/url.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/records.hpp"

namespace gaards::identity {
namespace {

using store::Reader;

/// What every identity that Dorian gives starts with. Its own provider's certificate has that too.
const std::optional<std::string>& own_prefix(const Reader& reader) {
  thread_local std::optional<std::string> read_from;
  thread_local std::optional<std::string> prefix;
  if (auto stored = reader.get(tables::idps.key(own_idp_id)); stored != read_from) {
    prefix.reset();
    if (stored) {
      const auto own = x509::Certificate::parse(store::decode<IdpRecord>(*stored).certificate);
      prefix = own.subject().parent().slash_form();
    }
    read_from = std::move(stored);
  }
  return prefix;
}

/// Reads a provider and a user id from an identity, neither of which can hold a slash.
std::optional<IdentityHolder> future_holder(const Reader& reader, const std::string& identity) {
  const auto name_at = identity.rfind("/CN=");
  const auto& prefix = own_prefix(reader);
  if (!prefix || name_at == std::string::npos || name_at < prefix->size() + 4 ||
      !identity.starts_with(*prefix) || identity.compare(prefix->size(), 4, "/OU=") != 0)
    return std::nullopt;
  auto unit = identity.substr(prefix->size() + 4, name_at - prefix->size() - 4);
  auto name = identity.substr(name_at + 4);
  if (const auto end = unit.find("/OU=");
      end != std::string::npos && unit.substr(end + 4) == encoded_unit) {
    unit.resize(end);
    name = percent_decoded(name);
    if (has_controls(name)) return std::nullopt;
  }
  const auto idp_id = unit.starts_with("IdP [") ? parse_integer(unit.substr(5, unit.size() - 6))
                                                : tables::idp_names.find(reader, fold(unit));
  if (!idp_id) return std::nullopt;
  return IdentityHolder{*idp_id, std::move(name)};
}

Bar bar_of(const IdpHead& idp, AccountStatus status) {
  if (idp.status != IdpStatus::active) return Bar::provider_suspended;
  if (status == AccountStatus::pending) return Bar::pending;
  if (status == AccountStatus::rejected) return Bar::rejected;
  return status == AccountStatus::suspended ? Bar::suspended : Bar::none;
}

Standing before_first_login(const Reader& reader, const GridIdentity& identity,
                            const IdentityHolder& holder) {
  const auto key = fold(holder.name);
  // The identity may hold the provider's number where hers holds its name.
  if (const auto account = tables::grid_accounts.find(reader, holder.idp_id, key)) {
    const auto hers = standing(reader, *account);
    return {identity, hers.bar, hers.has_closed_login};
  }
  const auto idp = tables::idp_heads.find(reader, holder.idp_id);
  const bool is_local = holder.idp_id == own_idp_id;
  const auto local = is_local ? tables::local_account_heads.find(reader, key) : std::nullopt;
  if (!idp || (is_local && !local && tables::removed_user_ids.has(reader, key)))
    return {identity, Bar::removed};
  // Anyone can apply for any user id, so an application says nothing of an identity.
  return {identity, bar_of(*idp, AccountStatus::active),
          local && local->status == AccountStatus::suspended};
}

Bar bar_of_host(const Reader& reader, const std::string& name) {
  const auto id = tables::host_names.find(reader, host_key(name));
  if (!id) return Bar::none;
  const auto host = tables::hosts.get(reader, *id);
  if (host.status == HostStatus::pending) return Bar::pending;
  if (host.status != HostStatus::active && host.status != HostStatus::suspended)
    return Bar::removed;
  // A host is listed while it or its owner is suspended.
  const bool is_held = host.status == HostStatus::suspended ||
                       ledger().listing(reader, host.serial) == ca::Listing::while_suspended;
  return is_held ? Bar::suspended : Bar::none;
}

std::string without_account(const GridIdentity& identity) {
  return fmt::format("{} has no grid account here.", quote(identity.str()));
}

std::optional<std::string> words_for(Bar bar, const GridIdentity& identity) {
  switch (bar) {
    case Bar::none:
      return std::nullopt;
    case Bar::provider_suspended:
      return "Your identity provider is suspended here. Ask an administrator of the federation.";
    case Bar::suspended:
      return std::string(suspended_account_text);
    case Bar::pending:
      return "The grid account waits for an administrator's approval.";
    case Bar::rejected:
      return "The grid account was rejected.";
    case Bar::expired:
      return "The account has expired. Ask an administrator to renew it.";
    default:
      return without_account(identity);
  }
}

}  // namespace

std::optional<std::string> Standing::objection() const {
  return words_for(has_closed_login ? Bar::suspended : bar, identity);
}

std::optional<std::string> Standing::objection_to_role() const {
  return account && account->identity == identity ? words_for(bar, identity)
                                                  : without_account(identity);
}

std::optional<InactiveState> Standing::state() const {
  if (bar == Bar::removed) return InactiveState::removed;
  if (has_closed_login || bar == Bar::suspended || bar == Bar::provider_suspended)
    return InactiveState::suspended;
  if (bar == Bar::pending) return InactiveState::pending;
  return bar == Bar::rejected ? std::optional(InactiveState::rejected) : std::nullopt;
}

Standing standing(const Reader& reader, GridAccount account) {
  const auto local = account.idp_id == own_idp_id
                         ? tables::local_account_heads.find(reader, fold(account.user_id))
                         : std::nullopt;
  const auto bar = bar_of(tables::idp_heads.get(reader, account.idp_id), account.status.value());
  return {account.identity, bar, local && local->status != AccountStatus::active,
          std::move(account)};
}

Standing standing(const Reader& reader, const GridIdentity& identity) {
  if (!identity.str().starts_with('/') || has_controls(identity.str())) return {identity};
  const auto account_of = [&](const IdentityHolder& holder) {
    return tables::grid_accounts.find(reader, holder.idp_id, fold(holder.name));
  };
  auto holder = tables::identities.find(reader, fold(identity.str()));
  // Nearly always it is spelt as her account has it.
  if (auto exact = holder ? account_of(*holder) : std::nullopt;
      exact && exact->identity == identity)
    return standing(reader, std::move(*exact));
  const GridIdentity usual(x509::usual_spelling(identity.str()));
  if (usual != identity) holder = tables::identities.find(reader, fold(usual.str()));
  if (!holder) {
    const auto future = future_holder(reader, usual.str());
    return future ? before_first_login(reader, usual, *future) : Standing{usual};
  }
  if (holder->idp_id == 0) return {usual, bar_of_host(reader, holder->name)};
  auto account = account_of(*holder);
  if (!account) return {usual, Bar::removed};
  auto hers = standing(reader, std::move(*account));
  if (hers.identity == usual) {
    hers.identity = identity;
    return hers;
  }
  return {usual, hers.is_barred() ? hers.bar : Bar::other_case, hers.has_closed_login};
}

std::int64_t generation_of(const Reader& reader, const GridIdentity& identity) {
  return tables::generations.find(reader, identity).value_or(0);
}

std::optional<IdentityHolder> holder_of(const Reader& reader, const GridIdentity& identity) {
  auto holder = tables::identities.find(reader, fold(identity.str()));
  return holder ? holder : future_holder(reader, identity.str());
}

std::vector<InactiveIdentity> inactive_among(const Reader& reader,
                                             const std::vector<GridIdentity>& identities) {
  std::vector<InactiveIdentity> found;
  for (const auto& identity : identities) {
    if (const auto state = standing(reader, identity).state()) found.push_back({identity, *state});
  }
  return found;
}

std::optional<std::string> active_local_administrator(const Reader& reader) {
  for (const auto& user_id : local_admins.holders(reader)) {
    const auto account = tables::grid_accounts.find(reader, own_idp_id, fold(user_id.str()));
    if (account && standing(reader, *account).may_act()) return user_id.str();
  }
  return std::nullopt;
}

bool can_any_act(const Reader& reader, const std::vector<GridIdentity>& identities) {
  return std::ranges::any_of(
      identities, [&](const GridIdentity& each) { return !standing(reader, each).state(); });
}

}  // namespace gaards::identity
