#include "services/core/identity/local_login.hpp"

#include "gsi/saml/issue.hpp"
#include "services/core/identity/inherited_hash.hpp"
#include "services/core/identity/password_rules.hpp"
#include "services/core/identity/principal.hpp"
#include "services/core/identity/sessions.hpp"

namespace gaards::identity {
namespace {

constexpr LoginGuard::Texts login_texts{
    "The user id or password is wrong. Check both, and try again.",
    "Too many logins in a row have failed, so this user id is locked for a while. Wait, or ask an "
    "administrator to unlock it."};

/// No setting allows a longer password, so a longer one is wrong without being hashed.
constexpr std::size_t most_password_bytes = 4096;

std::optional<Error> status_refusal(AccountStatus status) {
  if (status == AccountStatus::pending)
    return Error(reasons::pending_application,
                 "The application waits for an administrator. Try again once it is approved.");
  if (status == AccountStatus::suspended)
    return Error(reasons::inactive_account, "{}", suspended_account_text);
  if (status == AccountStatus::rejected)
    return Error(reasons::inactive_account,
                 "An administrator rejected this application. Ask one if that is a mistake.");
  return std::nullopt;
}

}  // namespace

LocalLogin::LocalLogin(const Core& core)
    : core_(core),
      login_guard_(core.store, core.clock, core.local_audit, "dorian", core.settings.lockout,
                   login_texts) {}

LocalAccount LocalLogin::log_in(const Caller& caller, const authn::Login& login) {
  const auto key = fold(login.user_id);
  const auto found = core_.store.read(
      [&](const Reader& reader) { return tables::local_accounts.find(reader, key); });
  auto account = found.value_or(LocalAccount{.user_id = login.user_id});
  const auto checked_hash = account.password_hash;
  const auto& cost = core_.settings.hash_cost;
  std::string new_hash;

  const auto verify = [&] {
    if (login.secret.reveal().size() > most_password_bytes) return false;
    if (is_inherited(checked_hash)) {
      new_hash = hash_password(login.secret, cost);
      return verify_inherited(login.secret, checked_hash, core_.installation.sealing_key);
    }
    const bool has_password = !checked_hash.empty();
    if (has_password && !verify_password(login.secret, checked_hash)) return false;
    // This renews a hash of another cost, and makes an unknown user id take as long as a known one.
    if (!has_cost(checked_hash, cost)) new_hash = hash_password(login.secret, cost);
    return has_password;
  };
  const auto complete = [&](Transaction& txn) -> std::optional<Error> {
    const auto current = tables::local_accounts.find(txn, key);
    // The password may have been changed meanwhile. A hash that was only renewed is no such change.
    if (!current ||
        (current->password_hash != checked_hash &&
         (new_hash.empty() || !verify_password(login.secret, current->password_hash)))) {
      return wrong_secret();
    }
    account = *current;
    if (!new_hash.empty()) {
      account.password_hash = new_hash;
      tables::local_accounts.put(txn, account, key);
    }
    return status_refusal(account.status);
  };
  login_guard_.admit(caller, {account.user_id, found.has_value(), verify, complete});
  return account;
}

std::string LocalLogin::authenticate(const Caller& caller, const authn::Login& login,
                                     const Binding& binding) {
  if (login.kind != authn::Login::Kind::password) {
    throw Fault(authn::credential_not_supported,
                "Dorian's own provider takes only a user id and a password. Log in with those.");
  }
  const auto account = log_in(caller, login);

  return saml::issue_assertion({proof_of(account, Method::password, core_.clock.now()).person,
                                saml::password_method, binding.key, binding.audience},
                               core_.installation.asserter,
                               core_.installation.profile.signing_digest(), core_.clock.now());
}

void LocalLogin::change_password(const Caller& caller, const authn::Login& login,
                                 const Secret& new_password) {
  LocalAccount account;
  try {
    account = log_in(caller, login);
  } catch (const Fault& fault) {
    throw Fault(permission_denied, Reason{fault.reason().code, "current password"}, "{}",
                fault.what());
  }
  if (Secret(normalise(new_password.reveal())) == Secret(normalise(login.secret.reveal()))) {
    throw Fault(invalid_user_property, at_field("password"),
                "The new password must differ from the old one.");
  }
  const auto hash = hash_new_password(core_.settings, account.user_id, new_password);
  core_.write(caller, rule("changeLocalUserPassword"), [&](Transaction& txn, const Actor& actor) {
    auto current = tables::local_accounts.find(txn, fold(account.user_id));
    if (!current || current->password_hash != account.password_hash)
      throw Fault(permission_denied, Reason{reasons::wrong_password.code, "current password"}, "{}",
                  login_texts.wrong);
    replace_password(core_, txn, login_guard_, *current, hash, actor.reporter,
                     "Changed by its owner.");
    tables::local_accounts.put(txn, *current, fold(account.user_id));
  });
}

void replace_password(const Core& core, Transaction& txn, const LoginGuard& login_guard,
                      LocalAccount& account, const std::string& hash, const std::string& reporter,
                      const std::string& how) {
  account.password_hash = hash;
  login_guard.forget(txn, account.user_id);
  end_sessions_of_local(core, txn, account.user_id);
  core.local_audit.record(txn, {"PasswordChanged", account.user_id, reporter, how});
}

std::string hash_new_password(const Settings& settings, const std::string& user_id,
                              const Secret& password) {
  or_fault(invalid_user_property, "The password is refused", [&] {
    with_reason(at_field("password"),
                [&] { check_password(password, user_id, settings.passwords); });
  });
  return hash_password(password, settings.hash_cost);
}

}  // namespace gaards::identity
