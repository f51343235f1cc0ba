#include "services/core/identity/standing.hpp"

#include "gsi/base/text.hpp"
#include "gsi/x509/certificate.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/records.hpp"

namespace gaards::identity {
namespace {

using store::Reader;

/// Reads a provider and a user id from an identity, neither of which can hold a slash.
std::optional<IdentityHolder> future_holder(const Reader& reader, const std::string& identity) {
  const auto name_at = identity.rfind("/CN=");
  const auto unit_at = identity.rfind("/OU=", name_at);
  if (name_at == std::string::npos || unit_at == std::string::npos) return std::nullopt;
  const auto unit = identity.substr(unit_at + 4, name_at - unit_at - 4);
  const auto idp_id = unit.starts_with("IdP [") ? parse_integer(unit.substr(5, unit.size() - 6))
                                                : tables::idp_names.find(reader, fold(unit));
  const auto own = idp_id ? tables::idps.find(reader, own_idp_id) : std::nullopt;
  if (!own) return std::nullopt;
  const auto prefix = x509::Certificate::parse_familiar(own->certificate).subject().parent();
  if (prefix.slash_form() != identity.substr(0, unit_at)) return std::nullopt;
  return IdentityHolder{*idp_id, identity.substr(name_at + 4)};
}

std::optional<InactiveState> state_of_user(const Reader& reader, const IdentityHolder& holder,
                                           bool had_account) {
  const auto key = fold(holder.name);
  const auto idp = tables::idps.find(reader, holder.idp_id);
  const auto account = tables::grid_accounts.find(reader, holder.idp_id, key);
  if (!idp || (had_account && !account)) return InactiveState::removed;
  if (holder.idp_id == own_idp_id) {
    // Anyone can apply for any user id, so an application says nothing of an identity.
    const auto local = tables::local_accounts.find(reader, key);
    if (!local && tables::removed_user_ids.has(reader, key)) return InactiveState::removed;
    if (local && local->status == AccountStatus::suspended) return InactiveState::suspended;
  }
  const auto status = account ? account->status : AccountStatus::active;
  if (status == AccountStatus::pending) return InactiveState::pending;
  if (status == AccountStatus::rejected) return InactiveState::rejected;
  if (status == AccountStatus::suspended || idp->status != IdpStatus::active)
    return InactiveState::suspended;
  return std::nullopt;
}

std::optional<InactiveState> state_of_host(const Reader& reader, const std::string& name) {
  const auto id = tables::host_names.find(reader, host_key(name));
  if (!id) return std::nullopt;
  const auto host = tables::hosts.get(reader, *id);
  if (host.status == HostStatus::pending) return InactiveState::pending;
  if (host.status != HostStatus::active && host.status != HostStatus::suspended)
    return InactiveState::removed;
  // A host is listed while it or its owner is suspended.
  const auto listed = tables::revoked.find(reader, host.serial);
  const bool is_held = host.status == HostStatus::suspended || (listed && !listed->is_final);
  return is_held ? std::optional(InactiveState::suspended) : std::nullopt;
}

}  // namespace

std::optional<IdentityHolder> holder_of(const Reader& reader, const GridIdentity& identity) {
  auto holder = tables::identities.find(reader, fold(identity.str()));
  return holder ? holder : future_holder(reader, identity.str());
}

std::optional<InactiveState> inactive_state(const Reader& reader, const GridIdentity& identity) {
  if (!identity.str().starts_with('/') || has_controls(identity.str())) return std::nullopt;
  const auto usual = x509::usual_spelling(identity.str());
  if (const auto holder = tables::identities.find(reader, fold(usual)))
    return holder->idp_id == 0 ? state_of_host(reader, holder->name)
                               : state_of_user(reader, *holder, true);
  const auto future = future_holder(reader, usual);
  return future ? state_of_user(reader, *future, false) : std::nullopt;
}

std::vector<InactiveIdentity> inactive_among(const Reader& reader,
                                             const std::vector<GridIdentity>& identities) {
  std::vector<InactiveIdentity> found;
  for (const auto& identity : identities) {
    if (const auto state = inactive_state(reader, identity)) found.push_back({identity, *state});
  }
  return found;
}

bool can_any_act(const Reader& reader, const std::vector<GridIdentity>& identities) {
  return std::ranges::any_of(
      identities, [&](const GridIdentity& each) { return !inactive_state(reader, each); });
}

}  // namespace gaards::identity
