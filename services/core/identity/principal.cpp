#include "services/core/identity/principal.hpp"

#include "model/common/reasons.hpp"
#include "services/core/identity/grid_users.hpp"
#include "services/core/identity/linking.hpp"
#include "services/core/identity/people.hpp"

namespace gaards::identity {
namespace {

/// Whoever stole her password may have kept an assertion. Providers may give whole seconds only.
void require_newer_than_revocation(const Reader& reader, const GridIdentity& identity,
                                   Time issued) {
  const auto revoked = tables::credentials_revoked.find(reader, identity);
  if (revoked &&
      issued < (to_millis(issued) % 1000 == 0 ? std::chrono::floor<Duration>(*revoked) : *revoked))
    throw Fault(invalid_assertion,
                "The assertion is from before your credentials were revoked. Log in again.");
}

void require_factors(const IdpRecord& idp, const Proof& proof) {
  const bool is_login = proof.method != Method::session && proof.method != Method::administrator;
  if (is_login && idp.connection.mfa == Mfa::require && !proof.asserted.has_mfa)
    throw Fault(permission_denied, reasons::needs_mfa,
                "Users of {} must log in with more than one factor, and this login shows only one.",
                quote(idp.name));
}

}  // namespace

bool has_mfa(const Reader& reader, const Caller& caller) {
  const auto serial =
      caller.certificate ? parse_integer(caller.certificate->serial()) : std::nullopt;
  const auto record = serial ? tables::certificates.find(reader, *serial) : std::nullopt;
  return caller.has_mfa_session ||
         (record && record->has_mfa && record->der == caller.certificate.value().der());
}

Proof proof_of(const LocalAccount& account, Method method, Time now) {
  const auto& contact = account.contact;
  return {method,
          now,
          own_idp_id,
          {account.user_id, contact.first_name, contact.last_name, contact.email}};
}

GridIdentity enrol(const Core& core, Transaction& txn, const Proof& proof) {
  auto person = proof.person;
  const auto idp = tables::idps.find(txn, proof.idp_id);
  if (!idp || idp->status != IdpStatus::active)
    throw Fault(permission_denied, "{}",
                Standing{.bar = Bar::provider_suspended}.objection().value());
  if (idp->id == own_idp_id) {
    const auto local = tables::local_accounts.find(txn, fold(person.user_id));
    if (!local || local->status != AccountStatus::active)
      throw Fault(permission_denied, "The local account is no longer active.");
  }
  require_factors(*idp, proof);
  person.user_id = settle_user_id(txn, idp->id, person.user_id, proof.asserted);
  const bool is_unproven = proof.asserted.is_address_unproven;
  auto account = tables::grid_accounts.find(txn, idp->id, fold(person.user_id));
  if (!account) return create_grid_account(core, txn, *idp, person, is_unproven).identity;

  // X.509 ignores case, so two such users could not be told apart by those who rely on us.
  if (account->user_id != person.user_id) {
    throw Fault(permission_denied, "The user id {} differs only in case or form from another's.",
                quote(person.user_id));
  }
  Changes changes;
  changes.text("first name", account->first_name, person.first_name);
  changes.text("last name", account->last_name, person.last_name);
  changes.text("e-mail address", account->email, person.email);
  if (!person.email.empty() &&
      std::exchange(account->is_address_unproven, is_unproven) != is_unproven)
    changes.note("whether her provider vouches for her address");
  if (changes.any()) {
    save_grid_account(txn, *account);
    core.federation_audit.record(txn, {"AccountUpdated", account->identity.str(),
                                       std::string(system_reporter), changes.summary()});
  }
  return account->identity;
}

Principal admit(const Core& core, Transaction& txn, const GridIdentity& identity,
                const Proof& proof, Duration lifetime, const SpareKey& spare) {
  if (proof.method == Method::assertion) require_newer_than_revocation(txn, identity, proof.time);
  auto account = core.account_of(txn, identity);
  if (!account) throw Fault(permission_denied, "The grid account has been removed.");
  apply_approval_policy(core, txn, *account);
  if (const auto hers = core.standing(txn, *account); !hers.may_act())
    throw Fault(permission_denied, hers.reason(), "{}", hers.objection().value());

  if (const auto first = account_linked_to(txn, account->login()))
    return admit(core, txn, first->identity, proof, lifetime, spare);
  const auto idp = tables::idps.get(txn, account->idp_id);
  require_factors(idp, proof);  // A linked login must be as strong as the first.
  const auto until = core.clock.now() + lifetime;
  const auto renewal = core.installation.policy_of(idp).renewal();
  const bool renews_itself = renewal == Renewal::automatic || federation_admins.has(txn, identity);
  if (renewal == Renewal::no_credential) {
    account->credential_end.reset();
  } else if (!account->credential_end || (renews_itself && *account->credential_end < until)) {
    renew_credential(core, txn, *account, spare, std::string(system_reporter));
  }
  return {person_with(txn, account->login()).value().id,
          std::move(*account),
          proof.method,
          proof.time,
          std::min<Time>(until, proof.asserted.session_end.value_or(Time::max())),
          generation_of(txn, identity),
          proof.asserted.has_mfa};
}

Principal log_in(const Core& core, const Proof& proof, Duration lifetime) {
  or_fault(permission_denied, "The user's details are refused",
           [&] { check_person(proof.person); });
  const auto identity = core.store.write([&](Transaction& txn) { return enrol(core, txn, proof); });
  auto principal = with_spare_key([&](const SpareKey& spare) {
    return core.store.write(
        [&](Transaction& txn) { return admit(core, txn, identity, proof, lifetime, spare); });
  });
  if (proof.method == Method::assertion && core.on_login)
    core.on_login(principal.account.identity, proof);
  return principal;
}

}  // namespace gaards::identity
