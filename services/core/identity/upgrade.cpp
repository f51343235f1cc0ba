#include "services/core/identity/upgrade.hpp"

#include "services/core/identity/people.hpp"
#include "services/core/identity/roles.hpp"

namespace gaards::identity {

void add_people_and_roles(store::Transaction& txn) {
  // Nothing says who gave a local account its address, so none counts as confirmed.
  for (const auto& account : tables::local_accounts.all(txn))
    note_login(txn, {own_idp_id, account.user_id}, "");
  for (const auto& account : tables::grid_accounts.all(txn)) {
    note_login(txn, {account.idp_id, account.user_id},
               account.idp_id == own_idp_id ? "" : account.email);
  }
  for (const auto& [prefix, list] :
       {std::pair("dorian/admin/", federation_admins), {"dorian/local-admin/", local_admins}}) {
    for (const auto& holder : store::Table<GridIdentity>(prefix).take_all(txn))
      list.add(txn, holder);
  }
}

}  // namespace gaards::identity
