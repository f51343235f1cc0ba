#pragma once

#include "services/core/identity/exchange.hpp"
#include "services/core/identity/grid_users.hpp"
#include "services/core/identity/hosts.hpp"
#include "services/core/identity/idps.hpp"
#include "services/core/identity/local_accounts.hpp"
#include "services/core/identity/local_login.hpp"
#include "services/core/identity/user_certificates.hpp"

namespace gaards::identity {

/// Dorian's parts, put together.
class Registry {
 public:
  Registry(store::Store& store, const Clock& clock, Installation installation)
      : core(store, clock, std::move(installation)) {}

  /// Once, on an empty store: makes Dorian's own identity provider and the first administrator.
  GridIdentity set_up(const Application& administrator,
                      const std::string& provider_name = "Dorian") const;

  /// At each start: brings its own provider's address and certificate up to date.
  void start() const;

  /// Drops what has lapsed. To be called now and then.
  void tidy() const;

  std::string authenticate(const Caller& caller, const authn::Login& login,
                           const Binding& binding) {
    return local_login.authenticate(caller, login, binding);
  }

  std::vector<AuditRecord> federation_audit(const Caller& caller, const AuditFilter& filter) const;
  std::vector<AuditRecord> local_audit(const Caller& caller, const AuditFilter& filter) const;

  /// Soonest first.
  std::vector<Notice> expiring(const Caller& caller, Duration within) const;

  std::vector<InactiveIdentity> inactive(const Caller& caller,
                                         const std::vector<GridIdentity>& identities) const;
  std::vector<std::string> services_without_administrator(const Caller& caller) const;

  Core core;
  LocalLogin local_login{core};
  LocalAccounts local_accounts{core, local_login.login_guard()};
  Idps idps{core};
  GridUsers grid_users{core};
  UserCertificates user_certificates{core};
  Hosts hosts{core};
};

}  // namespace gaards::identity
