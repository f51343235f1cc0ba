#pragma once

#include "gsi/base/bytes.hpp"
#include "gsi/saml/issue.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/revocation.hpp"
#include "tests/unit/support/support.hpp"

namespace gaards::test {

/// A Dorian with its administrator, and a campus whose assertions the tests sign.
class DorianTest : public ::testing::Test {
 protected:
  DorianTest() {
    restart();
    admin = {dorian->set_up({"admin", contact, password}), "10.0.0.1"};
    campus = add_idp("Campus", campus_signer, "AutoApproval");
  }

  /// With the settings and authorities as they are now.
  void restart() {
    dorian = std::make_unique<identity::Registry>(*store, clock, installation);
    dorian->core.on_revocation = [this] { ++revocation_calls; };
  }

  static std::string policy_class(const std::string& policy) {
    return "org.cagrid.gaards.dorian.federation." + policy + "Policy";
  }

  static dorian::TrustedIdp idp_for(const std::string& name, const x509::Credential& signer,
                                    const std::string& policy) {
    return {0,
            name,
            "Example " + name.substr(0, 3),
            dorian::IdpStatus::active,
            policy_class(policy),
            signer.certificate().pem(),
            {},
            {},
            {dorian::AuthenticationMethod::password},
            {}};
  }

  dorian::TrustedIdp add_idp(const std::string& name, const x509::Credential& signer,
                             const std::string& policy) {
    return dorian->idps.add(admin, idp_for(name, signer, policy));
  }

  void set_policy(const std::string& policy) {
    campus.policy_class = policy_class(policy);
    dorian->idps.update(admin, campus);
  }

  std::string assertion_for(const std::string& user_id, const x509::Credential* signer = nullptr) {
    return saml::issue_assertion({{user_id, "First", "Last", "person@example.org"}},
                                 signer == nullptr ? campus_signer : *signer, Digest::sha256,
                                 clock.now());
  }

  x509::Chain exchange(const std::string& assertion, std::optional<int> path_length = std::nullopt,
                       Duration lifetime = 1h) {
    return identity::exchange_assertion(
        dorian->core, {assertion, lifetime, path_length, x509::Key::generate_ec().public_pem()});
  }

  x509::Certificate log_in(const std::string& user_id) {
    return exchange(assertion_for(user_id)).front();
  }

  static Caller caller_of(const x509::Certificate& certificate) {
    return {certificate.subject().identity(), ""};
  }

  void set_status(const std::string& user_id, dorian::AccountStatus status) {
    dorian->grid_users.update(admin, {.idp_id = campus.id, .user_id = user_id, .status = status});
  }

  x509::Crl crl(std::size_t authority = 0) {
    return x509::Crl::parse(
        identity::current_crl(dorian->core, installation.authorities.at(authority)));
  }

  identity::HostRecord request_host(const Caller& owner, const std::string& name) {
    return dorian->hosts.request(owner, {name, x509::Key::generate_ec().public_pem()});
  }

  x509::Certificate approve(const identity::HostRecord& host) {
    return x509::Certificate::parse(dorian->hosts.approve(admin, host.id).certificate.value());
  }

  std::vector<std::string> audited(const std::string& target) {
    std::vector<std::string> types;
    for (const auto& record : dorian->federation_audit(admin, {.target = target}))
      types.push_back(record.type);
    return types;
  }

  const Secret password{"correct horse battery"};
  const dorian::Contact contact{
      "ada@example.org", "Ada",        "Example", "Hospital", "1 Street", {},
      "Leeds",           "Outside_US", "LS1",     "GB",       "0113"};
  Scratch scratch;
  ManualClock clock;
  std::unique_ptr<store::Store> store = open_store(scratch);
  x509::Credential ca = make_ca("/O=Grid/CN=CA");
  x509::Credential campus_signer = make_ca("/O=Campus/CN=Signer");
  identity::Installation installation{.url = "https://dorian.example.org",
                                      .authorities = {{1, ca::AuthorityState::active, ca}},
                                      .asserter = make_user("/O=Grid/CN=Asserter", ca),
                                      .sealing_key = Secret(random_bytes(sealing_key_size))};
  identity::Settings& settings = installation.settings;
  std::unique_ptr<identity::Registry> dorian;
  Caller admin;
  dorian::TrustedIdp campus;
  int revocation_calls = 0;
};

}  // namespace gaards::test
