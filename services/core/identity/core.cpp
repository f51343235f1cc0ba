#include "services/core/identity/core.hpp"

#include <algorithm>

#include "services/core/identity/naming.hpp"

#include "model/common/reasons.hpp"
#include "services/platform/log.hpp"

namespace gaards::identity {
namespace {

bool is_local(Role role) { return role == Role::local_user || role == Role::idp_admin; }

std::optional<LocalAccount> active_local_account(const Reader& reader, const std::string& user_id) {
  auto account = tables::local_accounts.find(reader, fold(user_id));
  return account && account->status == AccountStatus::active ? account : std::nullopt;
}

}  // namespace

Core::Core(store::Store& its_store, const Clock& its_clock, Installation its_installation)
    : store(its_store),
      clock(its_clock),
      installation(std::move(its_installation)),
      federation_audit(its_store, its_clock, "dorian"),
      local_audit(its_store, its_clock, "dorian-idp") {}

void Core::require(const Caller& caller, const AccessRule& rule) const {
  read(caller, rule, [](const Reader&, const Actor&) {});
}

bool Core::has_role(const Caller& caller, Role role) const {
  try {
    store.read([&](const Reader& reader) { authorise(reader, caller, role); });
    return true;
  } catch (const Fault&) {
    return false;
  }
}

std::optional<GridAccount> Core::account_of(const Reader& reader,
                                            const GridIdentity& identity) const {
  const auto holder = tables::identities.find(reader, fold(identity.str()));
  if (!holder) return std::nullopt;
  auto account = tables::grid_accounts.find(reader, holder->idp_id, fold(holder->name));
  return account && account->identity == identity ? account : std::nullopt;
}

bool Core::is_expired(const Reader& reader, const GridAccount& account) const {
  return account.status == AccountStatus::active && account.credential_end &&
         *account.credential_end <= clock.now() &&
         installation.policy_of(tables::idps.get(reader, account.idp_id)).renewal() ==
             Renewal::manual &&
         !federation_admins.has(reader, account.identity);
}

void Core::require_administrators_left(const Reader& reader) const {
  const bool federation =
      std::ranges::any_of(federation_admins.holders(reader), [&](const auto& identity) {
        const auto hers = standing(reader, identity);
        return hers.account && hers.may_act();
      });
  if (!federation || !active_local_administrator(reader)) {
    throw Fault(
        permission_denied, reasons::last_administrator,
        "This would leave no administrator of {}. Appoint another, and have her log in, first.",
        federation ? "the local accounts" : "the federation");
  }
}

void Core::require_others_administered_without(const Reader& reader,
                                               const std::vector<GridAccount>& leaving) const {
  std::vector<std::string> orphans;
  for (const auto& [name, administrators] : other_services) {
    auto staying = administrators(reader);
    const auto gone = std::erase_if(staying, [&](const GridIdentity& each) {
      return std::ranges::count(leaving, GridIdentity(x509::usual_spelling(each.str())),
                                &GridAccount::identity) > 0;
    });
    if (gone > 0 && !can_any_act(reader, staying)) orphans.push_back(name);
  }
  if (orphans.empty()) return;
  throw Fault(permission_denied, reasons::last_administrator,
              "This would leave no administrator of: {}. Have another appointed there first, or "
              "use gaardsd recover. To stop her at once, suspend her.",
              join(orphans, ", "));
}

Actor Core::authorise(const Reader& reader, const Caller& caller, Role role) const {
  if (role == Role::anyone) return Actor::system();
  if (role == Role::user_searcher || role == Role::host_searcher) {
    const auto audience = role == Role::user_searcher ? settings.user_search : settings.host_search;
    if (audience == Audience::anyone ||
        (audience == Audience::authenticated && !caller.is_anonymous())) {
      return {{}, caller.label()};
    }
    role = Role::federation_admin;
  }
  if (caller.is_anonymous())
    throw Fault(permission_denied, "This needs a grid credential, and none was presented.");
  if (role == Role::identified) return {{}, caller.label()};
  if (role == Role::either_admin)
    role =
        federation_admins.has(reader, caller.identity) ? Role::federation_admin : Role::idp_admin;
  const auto hers = standing(reader, caller.identity);
  if (const auto objection = hers.objection_to_role())
    throw Fault(permission_denied, hers.reason(), "{}", *objection);
  const auto& account = hers.account;
  if (role == Role::federation_admin && !federation_admins.has(reader, caller.identity)) {
    throw Fault(permission_denied, "You are not an administrator of the federation.");
  }
  if (!is_local(role)) return {*account, caller.label()};

  const auto local =
      account->idp_id == own_idp_id ? active_local_account(reader, account->user_id) : std::nullopt;
  if (!local)
    throw Fault(permission_denied, "You have no active account at Dorian's own identity provider.");
  if (role == Role::idp_admin && local->role != LocalRole::administrator) {
    throw Fault(permission_denied, "You are not an administrator of the local accounts.");
  }
  return {*account, local->user_id};
}

void Core::audit_refusal(const Caller& caller, const AccessRule& rule, const Fault& fault) const {
  if (caller.is_anonymous() || !fault.is(permission_denied)) return;
  (is_local(rule.role) ? local_audit : federation_audit)
      .record({is_local(rule.role) ? "LocalAccessDenied" : "AccessDenied", caller.label(),
               std::string(system_reporter), fmt::format("{}: {}", rule.operation, fault.what())});
}

Core::RevocationWatch::RevocationWatch(const Core& core) : core_(core), before_(changes()) {}

Core::RevocationWatch::~RevocationWatch() {
  try {
    if (core_.on_revocation && changes() != before_) core_.on_revocation();
  } catch (const std::exception& error) {
    log::write(log::Level::error, "a revocation is stored, and will be published later: {}",
               error.what());
  }
}

std::int64_t Core::RevocationWatch::changes() const {
  return core_.store.read([](const Reader& reader) { return ledger().changes(reader); });
}

void Changes::text(std::string_view field, std::string& stored, const std::string& given,
                   const std::function<void(const std::string&)>& check) {
  if (given.empty() || given == stored) return;
  if (check) {
    with_reason(at_field(field), [&] { check(given); });
  } else {
    check_text(field, given);
  }
  note(fmt::format("{} to {}", field, quote(given)));
  stored = given;
}

void Changes::text(std::string_view field, std::optional<std::string>& stored,
                   const std::optional<std::string>& given,
                   const std::function<void(const std::string&)>& check) {
  if (!given || *given == stored.value_or("")) return;
  if (!is_blank(*given)) with_reason(at_field(field), [&] { check(*given); });
  note(fmt::format("{} to {}", field, quote(*given)));
  stored = is_blank(*given) ? std::nullopt : given;
}

}  // namespace gaards::identity
