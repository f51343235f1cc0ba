#include "services/authn/authenticator.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/sessions.hpp"
#include "services/sso/plugins.hpp"

namespace gaards::sso {
namespace {

/// The users of this server's Authentication Service, with its lockout and one-time passwords.
/// The directory is only read.
class LdapPlugin final : public Plugin {
 public:
  LdapPlugin(const Neighbours& neighbours, const Settings& settings)
      : core_(neighbours.dorian.core),
        authenticator_(*neighbours.authenticator),
        settings_(settings) {}

  bool checks_passwords() const override { return true; }
  bool slows_resuming() const override { return true; }
  bool knows(const std::string& user_id) const override {
    return authenticator_.find(user_id).has_value();
  }

  GridIdentity identify(const std::string& user_id) const override {
    const auto person = authenticator_.find(user_id).value_or(authn::Directory::Entry{}).person;
    const auto provider = provider_id();
    const auto known = core_.store.read([&](const store::Reader& reader) {
      return identity::find_grid_account(reader, provider, person.user_id);
    });
    return known ? known->identity
                 : admit(person, identity::Method::administrator).account.identity;
  }

  void run(Step& step) override {
    const auto& user_id = step.event.user_id;
    const auto hook = step.event.hook;
    if (hook == Hook::useradd && knows(user_id))
      throw Fault(faults::invalid_request, "The directory has a user {} already.", quote(user_id));
    if (step.provider != "ldap") return;
    const auto person = hook == Hook::login ? log_in(step) : admitted(step.event);
    if (!person)
      throw Fault(faults::invalid_session,
                  "The directory no longer has this user, or has locked her account.");
    step.details = details_of_person(*person);
  }

  void check_user(const Event& event) override { admitted(event); }

 private:
  /// If the directory does not admit her, her sessions end for good, with what they gave.
  std::optional<saml::Person> admitted(const Event& event) const {
    const auto entry = authenticator_.find(event.user_id);
    if (entry && entry->bar.empty()) return entry->person;
    core_.write({}, {"ending sessions", dorian::Role::anyone},
                [&](store::Transaction& txn, const identity::Actor& actor) {
                  identity::end_sessions(core_, txn, event.identity);
                  core_.federation_audit.record(
                      txn, {"AccountUpdated", event.identity.str(), actor.reporter,
                            "Her sessions are ended, as the directory " +
                                (entry ? "bars her by " + entry->bar : "no longer has her") + "."});
                });
    return std::nullopt;
  }
  std::optional<saml::Person> log_in(Step& step) const {
    authn::Login login{step.event.user_id, step.password.value()};
    if (step.code) {
      login = {login.user_id, Secret(login.secret.reveal() + step.code->reveal()),
               authn::Login::Kind::one_time_password};
    }
    auto person = authenticator_.verify(step.caller, login);
    step.principal = admit(person, identity::Method::directory);
    step.event.identity = step.principal->account.identity;
    step.event.user_id = person.user_id;
    return person;
  }

  std::int64_t provider_id() const {
    const auto id = core_.store.read([&](const store::Reader& reader) {
      return identity::provider_with_key(reader, authenticator_.signer().public_key());
    });
    if (!id)
      throw Error("Dorian does not trust this server's Authentication Service; see gaards idp add");
    return *id;
  }

  identity::Principal admit(const saml::Person& person, identity::Method method) const {
    return identity::log_in(core_, {method, core_.clock.now(), provider_id(), person},
                            settings_.lifetime);
  }

  const identity::Core& core_;
  authn::Authenticator& authenticator_;
  const Settings& settings_;
};

}  // namespace

std::unique_ptr<Plugin> ldap_plugin(const Neighbours& neighbours, const Settings& settings) {
  return std::make_unique<LdapPlugin>(neighbours, settings);
}

}  // namespace gaards::sso
