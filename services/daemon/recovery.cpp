#include "services/daemon/recovery.hpp"

#include "services/core/identity/emergency.hpp"
#include "services/core/identity/exchange.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/recovery.hpp"
#include "services/core/identity/registry.hpp"
#include "services/daemon/modules.hpp"

namespace gaards::daemon {

GridIdentity recover_administrator(Home& home, const std::string& user_id, const Secret& password,
                                   bool revokes_all) {
  const auto& settings = home.settings;
  identity::check_user_id(user_id, settings.of<identity::Settings>().shortest_user_id,
                          settings.of<identity::Settings>().longest_user_id);
  const auto hash = hash_new_password(settings.of<identity::Settings>(), user_id, password);
  identity::Registry service(home.store, system_clock(), home.dorian_installation());
  auto identity = home.store.write([&](store::Transaction& txn) {
    auto recovered =
        recover_account(service, txn, {user_id, operator_contact(settings.host)}, hash);

    if (revokes_all)
      revoke_credentials(service.core, txn, recovered,
                         {GridIdentity(std::string(system_reporter))});
    return recovered;
  });
  appoint_everywhere(home.deployment(), identity);
  in_context("her account is ready, but she still cannot log in", [&] {
    service.local_login.log_in({.address = "gaardsd recover"}, {user_id, password});
    rehearse_login(service.core, user_id);
  });
  return identity;
}

}  // namespace gaards::daemon
