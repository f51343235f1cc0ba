#include "gsi/base/bytes.hpp"
#include "gsi/x509/bundle.hpp"
#include "services/core/identity/long_term.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/sessions.hpp"
#include "services/core/identity/signing.hpp"
#include "services/sso/plugins.hpp"
#include "services/sso/records.hpp"

namespace gaards::sso {
namespace {

/// A session's proxies. They descend from a certificate that is the session's alone, so revoking
/// that ends them all, and nothing else of hers.
class CredentialsPlugin final : public Plugin {
 public:
  CredentialsPlugin(const identity::Core& core, const Settings& settings)
      : core_(core), settings_(settings) {}

  void run(Step& step) override {
    if (step.event.hook != Hook::resume || !step.proxy_key) return;
    const auto issuer = identity::with_spare_key([&](const identity::SpareKey& spare) {
      return core_.store.write([&](store::Transaction& txn) {
        return credential_of(txn, step.event.session_id, spare);
      });
    });
    step.proxy = issuer.chain;
    step.proxy.insert(step.proxy.begin(),
                      x509::issue_proxy(issuer, *step.proxy_key, core_.clock.now(),
                                        settings_.proxy_lifetime, settings_.proxy_path_length,
                                        core_.installation.profile.signing_digest()));
  }

 private:
  x509::Credential credential_of(store::Transaction& txn, const std::string& id,
                                 const identity::SpareKey& spare) const {
    auto session = tables::sessions.find(txn, id);
    if (!session || !session->is_in_force(core_, txn)) {
      throw Fault(faults::invalid_session, "The session has ended.");
    }
    const auto& sealing_key = core_.installation.sealing_key;
    const auto purpose = "the key of session " + id;
    if (const auto& kept = session->credential) {
      const auto record = identity::find_certificate(txn, kept->serial);
      if (!record || identity::ledger().listing(txn, kept->serial) != ca::Listing::none)
        throw Fault(faults::permission_denied, "The session's certificate has been revoked.");
      if (record->issued.not_after > core_.clock.now()) {
        return {{x509::Certificate::from_der(record->der)},
                x509::Bundle::parse_with_keys(
                    unseal(sealing_key, purpose, kept->sealed_key).reveal(), {})
                    .keys.at(0)};
      }
      identity::withdraw_session_certificate(core_, txn, session->owner, kept->serial);
    }
    const auto& key = spare.get();
    const auto certificate =
        identity::certify_session(core_, txn, session->owner, key, session->expires);
    session->credential = {parse_integer(certificate.serial()).value(),
                           seal(sealing_key, purpose, key.private_pem())};
    tables::sessions.update(txn, *session);
    return {{certificate}, key};
  }

  const identity::Core& core_;
  const Settings& settings_;
};

}  // namespace

std::unique_ptr<Plugin> credentials_plugin(identity::Registry& dorian, const Settings& settings) {
  return std::make_unique<CredentialsPlugin>(dorian.core, settings);
}

}  // namespace gaards::sso
