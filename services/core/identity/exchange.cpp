#include "services/core/identity/exchange.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/saml/assertion.hpp"
#include "gsi/saml/issue.hpp"
#include "services/core/identity/acceptance.hpp"
#include "services/core/identity/grid_users.hpp"
#include "services/core/identity/local_accounts.hpp"
#include "services/core/identity/long_term.hpp"
#include "services/core/identity/signing.hpp"

namespace gaards::identity {
namespace {

/// The key to certify, once the request has shown its right to the assertion.
std::string proven_key(const CredentialRequest& request, const saml::Claims& claims) {
  if (!claims.holder_key) {
    if (request.proof) throw Fault(invalid_assertion, "The assertion is not bound to a key.");
    return request.public_key;
  }
  if (!request.proof) {
    throw Fault(
        invalid_assertion,
        "The assertion is bound to a key. Use requestBoundCertificate, which proves that key.");
  }
  or_fault(invalid_assertion, "The proof of the assertion's key is refused", [&] {
    const auto message =
        saml::proof_message(request.assertion, request.lifetime, request.path_length.value_or(-1));
    if (!claims.holder_key->verifies(message, from_base64(*request.proof)))
      throw Error("it is not that key's signature of this request");
  });
  return claims.holder_key->public_pem();
}

/// Finds or makes her account, and takes over the details that her provider gives.
GridIdentity enrol(const Core& core, Transaction& txn, std::int64_t idp_id,
                   const saml::Person& person) {
  const auto idp = tables::idps.find(txn, idp_id);
  if (!idp || idp->status != IdpStatus::active)
    throw Fault(permission_denied, "{}", suspended_idp_text);
  if (idp->id == own_idp_id) {
    const auto local = tables::local_accounts.find(txn, fold(person.user_id));
    if (!local || local->status != AccountStatus::active)
      throw Fault(permission_denied, "The local account is no longer active.");
  }
  auto account = tables::grid_accounts.find(txn, idp->id, fold(person.user_id));
  if (!account) return create_grid_account(core, txn, *idp, person).identity;
  // X.509 ignores case, so two such users could not be told apart by those who rely on us.
  if (account->user_id != person.user_id) {
    throw Fault(permission_denied, "The user id {} differs only in case or form from another's.",
                quote(person.user_id));
  }
  Changes changes;
  changes.text("first name", account->first_name, person.first_name);
  changes.text("last name", account->last_name, person.last_name);
  changes.text("e-mail address", account->email, person.email);
  if (changes.any()) {
    save_grid_account(txn, *account);
    core.federation_audit.record(txn, {"AccountUpdated", account->identity.str(),
                                       std::string(system_reporter), changes.summary()});
  }
  return account->identity;
}

void check_lifetime(const Core& core, Duration lifetime) {
  if (lifetime <= Duration() || lifetime > core.settings.user_lifetime) {
    throw Fault(user_policy_broken,
                "The lifetime must be more than nothing and at most {}, and {} was asked for.",
                format_duration(core.settings.user_lifetime), format_duration(lifetime));
  }
  if (core.clock.now() + lifetime > core.installation.active_authority().credential.not_after()) {
    throw Error("a certificate would outlive the CA; roll it over with gaardsd ca");
  }
}

/// Applies her provider's policy, and returns her account if she may then have a credential.
GridAccount admit(const Core& core, Transaction& txn, const GridIdentity& identity, Time wanted_end,
                  const SpareKey& spare) {
  auto account = core.account_of(txn, identity);
  if (!account) throw Fault(permission_denied, "The grid account has been removed.");
  const auto& policy = core.installation.policy_of(tables::idps.get(txn, account->idp_id));
  apply_approval_policy(core, txn, *account);
  if (const auto objection = core.objection_to(txn, *account))
    throw Fault(permission_denied, "{}", *objection);
  if (policy.renewal() == Renewal::no_credential) {
    account->credential_end.reset();
    return *account;
  }
  const bool renews_itself =
      policy.renewal() == Renewal::automatic || tables::admins.has(txn, identity);
  if (!account->credential_end || (renews_itself && *account->credential_end < wanted_end)) {
    renew_credential(core, txn, *account, spare, std::string(system_reporter));
  }
  return *account;
}

/// Whoever stole her password may have kept an assertion. Providers may give whole seconds only.
void require_newer_than_revocation(const Reader& reader, const GridIdentity& identity,
                                   Time issued) {
  const auto revoked = tables::credentials_revoked.find(reader, identity);
  if (revoked &&
      issued < (to_millis(issued) % 1000 == 0 ? std::chrono::floor<Duration>(*revoked) : *revoked))
    throw Fault(invalid_assertion,
                "The assertion is from before your credentials were revoked. Log in again.");
}

x509::Chain sign_credential(const Core& core, Transaction& txn, const GridAccount& account,
                            const x509::Key& key, const CredentialRequest& request) {
  const auto now = core.clock.now();
  if (!account.credential_end || !request.path_length) {
    const auto end =
        std::min<Time>(now + request.lifetime, account.credential_end.value_or(Time::max()));
    return {sign_for_user(core, txn, account, key, end).certificate};
  }
  if (*request.path_length < 0 || *request.path_length > longest_proxy_path) {
    throw Fault(invalid_proxy, "The delegation path length must be from 0 to {}.",
                longest_proxy_path);
  }
  const auto kept = open_credential(core, txn, account);
  return {x509::issue_proxy(kept, key, now, request.lifetime, request.path_length,
                            core.installation.profile.signing_digest()),
          kept.certificate()};
}

}  // namespace

GridIdentity admit_person(const Core& core, std::int64_t idp_id, const saml::Person& person,
                          Duration lifetime) {
  or_fault(permission_denied, "The user's details are refused", [&] { check_person(person); });
  auto identity =
      core.store.write([&](Transaction& txn) { return enrol(core, txn, idp_id, person); });
  with_spare_key([&](const SpareKey& spare) {
    core.store.write(
        [&](Transaction& txn) { admit(core, txn, identity, core.clock.now() + lifetime, spare); });
  });
  return identity;
}

x509::Certificate certify_caller(const Core& core, const Caller& caller,
                                 const std::string& public_key, Duration lifetime) {
  check_lifetime(core, lifetime);
  const auto key = acceptable_key(core, public_key, user_policy_broken);
  return with_spare_key([&](const SpareKey& spare) {
    return core.store.write([&](Transaction& txn) {
      const auto account = admit(core, txn, caller.identity, core.clock.now() + lifetime, spare);
      auto certificate = sign_credential(core, txn, account, key, {.lifetime = lifetime}).front();
      core.federation_audit.record(
          txn, {"SuccessfulUserCertificateRequest", caller.label(), std::string(system_reporter),
                fmt::format("Issued the certificate {} in the console, until {}.",
                            certificate.serial(), format_time(certificate.not_after()))});
      return certificate;
    });
  });
}

void rehearse_login(const Core& core, const std::string& user_id) {
  struct Rehearsed : std::exception {};
  const auto& installation = core.installation;
  const auto local = core.store.read(
      [&](const Reader& reader) { return existing_local_account(reader, user_id); });
  const auto& contact = local.contact;
  const auto key = x509::Key::generate_ec();
  const auto assertion = accept_assertion(
      core, saml::issue_assertion(
                {{local.user_id, contact.first_name, contact.last_name, contact.email},
                 saml::password_method,
                 key},
                installation.asserter, installation.profile.signing_digest(), core.clock.now()));
  const auto lifetime = core.settings.user_lifetime;
  check_lifetime(core, lifetime);
  try {
    with_spare_key([&](const SpareKey& spare) {
      core.store.write([&](Transaction& txn) {
        const auto identity = enrol(core, txn, assertion.idp.id, assertion.person);
        const auto account = admit(core, txn, identity, core.clock.now() + lifetime, spare);
        sign_credential(core, txn, account, key, {.lifetime = lifetime});
        throw Rehearsed();
      });
    });
  } catch (const Rehearsed&) {
    return;
  }
}

x509::Chain exchange_assertion(const Core& core, const CredentialRequest& request) {
  const std::string system(system_reporter);
  auto target = system;
  try {
    const auto assertion = accept_assertion(core, request.assertion);
    const auto key_text = proven_key(request, assertion.claims);
    const auto identity = core.store.write([&](Transaction& txn) {
      require_unspent(txn, assertion);
      return enrol(core, txn, assertion.idp.id, assertion.person);
    });
    target = identity.str();
    check_lifetime(core, request.lifetime);
    const auto key = acceptable_key(core, key_text, user_policy_broken);
    return with_spare_key([&](const SpareKey& spare) {
      return core.store.write([&](Transaction& txn) {
        require_unspent(txn, assertion);
        require_newer_than_revocation(txn, identity, assertion.claims.issued);
        const auto account = admit(core, txn, identity, core.clock.now() + request.lifetime, spare);
        auto chain = sign_credential(core, txn, account, key, request);
        spend(core, txn, assertion);
        core.federation_audit.record(
            txn,
            {"SuccessfulUserCertificateRequest", target, system,
             fmt::format("Issued the {} {}, until {}.", chain.size() > 1 ? "proxy" : "certificate",
                         chain.front().serial(), format_time(chain.front().not_after()))});
        return chain;
      });
    });
  } catch (const Fault& fault) {
    core.federation_audit.record({"InvalidUserCertificateRequest", target, system, fault.what()});
    throw;
  }
}

}  // namespace gaards::identity
