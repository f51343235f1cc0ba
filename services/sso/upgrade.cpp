#include "services/sso/upgrade.hpp"

#include "services/core/identity/lookup.hpp"
#include "services/sso/records.hpp"

namespace gaards::sso {
namespace {

struct FormerSession : SessionRecord {
  static void fields(auto& archive, auto& r) {
    archive(r.id, r.user_id, r.owner, r.provider, r.generation.emplace(), r.opened, r.last_used,
            r.expires, r.visitors, r.credential, r.sealed_assertion);
  }
};

struct FormerArrival : Arrival {
  static void fields(auto& archive, auto& r) {
    archive(r.idp_id, r.person.user_id, r.person.first_name, r.person.last_name, r.person.email,
            r.sealed_assertion, r.request_id, r.expires);
  }
};

struct FormerReset : ResetRecord {
  static void fields(auto& archive, auto& r) {
    archive(r.id, r.user_id, r.state, r.sent, r.expires);
  }
};

}  // namespace

void move_secrets_to_core(store::Transaction& txn) {
  for (const auto& each : store::Table<FormerSession>("sso/session/").take_all(txn))
    tables::sessions.add(txn, each);
  for (auto& each : store::Table<FormerReset>("sso/reset/").take_all(txn)) {
    if (const auto account = identity::find_grid_account(txn, identity::own_idp_id, each.user_id))
      each.owner = account->identity;
    tables::resets.add(txn, each);
  }
  constexpr store::Table<FormerArrival> former("sso/arrival/");  // id
  std::vector<Arrival> arrivals;
  former.each(txn, [&](std::string_view key, const Arrival& each) {
    arrivals.emplace_back(each).id = former.part(key, 0);
  });
  former.erase_all(txn);
  for (const auto& each : arrivals) tables::arrivals.add(txn, each);
}

}  // namespace gaards::sso
