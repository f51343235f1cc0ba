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

x509::Chain sign_credential(const Core& core, Transaction& txn, const GridAccount& account,
                            const x509::Key& key, const CredentialRequest& request, bool has_mfa) {
  const auto now = core.clock.now();
  if (!account.credential_end || !request.path_length) {
    const auto end =
        std::min<Time>(now + request.lifetime, account.credential_end.value_or(Time::max()));
    return {sign_for_user(core, txn, account, key, end, "", has_mfa).certificate};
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

x509::Certificate certify_caller(const Core& core, const Caller& caller,
                                 const std::string& public_key, Duration lifetime) {
  check_lifetime(core, lifetime);
  const auto key = acceptable_key(core, public_key, user_policy_broken);
  return with_spare_key([&](const SpareKey& spare) {
    return core.store.write([&](Transaction& txn) {
      const auto account =
          admit(core, txn, caller.identity, {Method::session, core.clock.now()}, lifetime, spare)
              .account;
      auto certificate =
          sign_credential(core, txn, account, key, {.lifetime = lifetime}, caller.has_mfa_session)
              .front();
      core.federation_audit.record(
          txn, {"SuccessfulUserCertificateRequest", caller.label(), std::string(system_reporter),
                fmt::format("Issued the certificate {} in the console, until {}.",
                            certificate.serial(), format_time(certificate.not_after()))});
      return certificate;
    });
  });
}

void rehearse_login(const Core& core, const std::string& user_id) {
  const auto& installation = core.installation;
  const auto local = core.store.read(
      [&](const Reader& reader) { return existing_local_account(reader, user_id); });

  const auto key = x509::Key::generate_ec();
  const auto assertion = accept_assertion(
      core,
      saml::issue_assertion(
          {proof_of(local, Method::password, core.clock.now()).person, saml::password_method, key},
          installation.asserter, installation.profile.signing_digest(), core.clock.now()));
  const auto lifetime = core.settings.user_lifetime;
  check_lifetime(core, lifetime);
  store::rehearse([&] {
    with_spare_key([&](const SpareKey& spare) {
      core.store.write([&](Transaction& txn) {
        const auto proof = assertion.proof();
        const auto account =
            admit(core, txn, enrol(core, txn, proof), proof, lifetime, spare).account;
        sign_credential(core, txn, account, key, {.lifetime = lifetime}, false);
        throw store::Rehearsed();
      });
    });
  });
}

x509::Chain exchange_assertion(const Core& core, const CredentialRequest& request) {
  const std::string system(system_reporter);
  auto target = system;
  try {
    const auto assertion = accept_assertion(core, request.assertion);
    const auto key_text = proven_key(request, assertion.claims);
    const auto proof = assertion.proof();
    const auto identity = core.store.write([&](Transaction& txn) {
      require_unspent(txn, assertion);
      return enrol(core, txn, proof);
    });
    target = identity.str();
    check_lifetime(core, request.lifetime);
    const auto key = acceptable_key(core, key_text, user_policy_broken);
    auto issued = with_spare_key([&](const SpareKey& spare) {
      return core.store.write([&](Transaction& txn) {
        require_unspent(txn, assertion);
        const auto account = admit(core, txn, identity, proof, request.lifetime, spare).account;
        auto chain = sign_credential(core, txn, account, key, request, proof.asserted.has_mfa);
        spend(core, txn, assertion);
        core.federation_audit.record(
            txn, {"SuccessfulUserCertificateRequest", account.identity.str(), system,
                  fmt::format("Issued the {} {}, until {}.{}",
                              chain.size() > 1 ? "proxy" : "certificate", chain.front().serial(),
                              format_time(chain.front().not_after()),
                              account.identity == identity ? "" : " She logged in as " + target)});
        return std::pair(account.identity, std::move(chain));
      });
    });
    if (core.on_login) core.on_login(issued.first, proof);
    return std::move(issued.second);
  } catch (const Fault& fault) {
    core.federation_audit.record({"InvalidUserCertificateRequest", target, system, fault.what()});
    throw;
  }
}

}  // namespace gaards::identity
