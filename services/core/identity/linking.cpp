#include "services/core/identity/linking.hpp"

#include <algorithm>

#include "services/core/identity/people.hpp"
#include "services/core/identity/sessions.hpp"

namespace gaards::identity {
namespace {

GridAccount account_to_link(const Core& core, const Reader& reader, const GridIdentity& identity) {
  const auto hers = core.standing(reader, identity);
  if (const auto objection = hers.may_act() ? hers.objection_to_role() : hers.objection())
    throw Fault(permission_denied, hers.reason(), "{}", *objection);
  return hers.account.value();
}

/// Why the account's identity is needed, if it is.
std::optional<std::string> need_for(const Core& core, const Reader& reader,
                                    const GridAccount& account) {
  const auto& identity = account.identity;
  const bool administers =
      federation_admins.has(reader, identity) ||
      (account.idp_id == own_idp_id && local_admins.has(reader, GridIdentity(account.user_id))) ||
      std::ranges::any_of(core.other_services, [&](const Administered& service) {
        return std::ranges::count(service.administrators(reader), identity) > 0;
      });
  const bool owns =
      std::ranges::any_of(tables::hosts_of.all(reader, identity), [&](std::int64_t id) {
        const auto status = tables::hosts.get(reader, id).status;
        return status != HostStatus::rejected && status != HostStatus::compromised;
      });
  if (!administers && !owns) return std::nullopt;
  return owns ? "owns a host" : "administers a service";
}

}  // namespace

std::optional<GridAccount> account_linked_to(const Reader& reader, const LoginName& login) {
  const auto person = person_with(reader, login);
  if (!person || person->logins.front() == login) return std::nullopt;
  const auto& first = person->logins.front();
  return tables::grid_accounts.get(reader, first.idp_id, fold(first.user_id));
}

GridIdentity link_logins(const Core& core, Transaction& txn, const GridIdentity& added,
                         FunctionRef<GridIdentity(Transaction&)> spend) {
  const auto second = account_to_link(core, txn, added);
  const auto need = need_for(core, txn, second);
  auto kept = spend(txn);
  const auto first = account_to_link(core, txn, kept);
  const auto person = person_with(txn, first.login()).value();
  const auto other = person_with(txn, second.login()).value();
  if (person.id == other.id)
    throw Fault(permission_denied, "Those two logins are one person's already.");
  if (person.logins.front() != first.login() || other.logins.front() != second.login())
    throw Fault(permission_denied, "One of the two was linked meanwhile. Start again.");
  if (person.logins.size() + other.logins.size() > most_logins)
    throw Fault(permission_denied, "A person may have at most {} logins.", most_logins);
  if (need)
    throw Fault(
        permission_denied,
        "{} {}, so it must stay an identity. Link the other way round, or pass that on first.",
        added.str(), *need);
  end_sessions(core, txn, added);
  for (const auto& login : other.logins) move_login(txn, login, person.id);
  core.federation_audit.record(
      txn, {"AccountUpdated", kept.str(), kept.str(), "Linked the login of " + added.str()});
  return kept;
}

void part_login(const Core& core, Transaction& txn, const LoginName& login,
                const std::string& reporter) {
  const auto first = account_linked_to(txn, login).value();
  move_login(txn, login, new_person_id());
  const auto parted = tables::grid_accounts.get(txn, login.idp_id, fold(login.user_id));
  core.federation_audit.record(txn, {"AccountUpdated", first.identity.str(), reporter,
                                     "Unlinked the login of " + parted.identity.str()});
}

std::vector<GridAccount> part_all_logins(const Core& core, Transaction& txn,
                                         const GridAccount& account, const std::string& reporter) {
  std::vector<GridAccount> parted;
  const auto logins = person_with(txn, account.login()).value().logins;
  if (logins.front() != account.login()) return parted;
  for (const auto& login : std::span(logins).subspan(1)) {
    part_login(core, txn, login, reporter);
    parted.push_back(tables::grid_accounts.get(txn, login.idp_id, fold(login.user_id)));
  }
  return parted;
}

}  // namespace gaards::identity
