#pragma once

#include <memory>

#include "gsi/x509/credential.hpp"
#include "model/authn/access.hpp"
#include "services/authn/settings.hpp"
#include "services/core/identity/binding.hpp"
#include "services/core/identity/login_guard.hpp"

namespace gaards::authn {

/// The Authentication Service: checks a user against her institution's directory, and vouches for
/// her with a signed assertion.
class Authenticator {
 public:
  struct Keys {
    x509::Credential signer;
    Secret sealing_key;
  };

  /// Throws if the signer's certificate is not valid now, or its key is too weak.
  Authenticator(store::Store& store, const Clock& clock, Settings settings, Profile profile,
                std::unique_ptr<Directory> directory, Keys keys);

  std::string authenticate(const Caller& caller, const Login& login,
                           const identity::Binding& binding);

  /// The check behind `authenticate`, for a service in this process.
  saml::Person verify(const Caller& caller, const Login& login);
  /// Also one whom the directory bars.
  std::optional<Directory::Entry> find(const std::string& name) const;
  const x509::Certificate& signer() const { return keys_.signer.certificate(); }

  /// A new secret comes into force with the first login that uses it. From then on, only an
  /// administrator can remove it, so that a stolen password cannot replace it.
  Secret enrol(const Caller& caller, const Login& login);
  void remove_enrolment(const Caller& caller, const std::string& user_id) const;

  std::vector<LockedUser> locked_users(const Caller& caller) const;
  void unlock(const Caller& caller, const std::string& user_id) const;
  std::vector<AuditRecord> search_audit(const Caller& caller, const AuditFilter& filter) const;

  /// The local names of the credential types that it takes.
  std::vector<std::string> profiles() const;

  void tidy() const { login_guard_.prune(); }

 private:
  using Completion =
      std::function<std::optional<Error>(store::Transaction&, const std::string& user_id)>;

  saml::Person log_in(const Caller& caller, const std::string& name,
                      const std::optional<Secret>& password, const Completion& complete);
  std::optional<Error> spend_code(store::Transaction& txn, const std::string& user_id,
                                  const Secret& code) const;
  bool admits(const Caller& caller, const Rule<Role>& rule) const;

  store::Store& store_;
  const Clock& clock_;
  Settings settings_;
  Profile profile_;
  std::unique_ptr<Directory> directory_;
  Keys keys_;
  audit::Trail trail_;
  identity::LoginGuard login_guard_;
};

}  // namespace gaards::authn
