#include "services/access/administration.hpp"
#include "services/audit/service.hpp"
#include "services/console/screens.hpp"
#include "services/core/identity/registry.hpp"
#include "services/gts/gts.hpp"
#include "services/people/lookup.hpp"
#include "services/vo/administration.hpp"

namespace gaards::console {
namespace {

bool administers(const gts::Gts& gts, const Caller& caller) {
  try {
    gts.core.require(caller, gts::rule("addTrustedAuthority"));
    return true;
  } catch (const Fault&) {
    return false;
  }
}

}  // namespace

std::vector<Need> standing_of(const Services& with, const Caller& caller) {
  std::vector<Need> met{Need::user};
  const auto add_if = [&](bool holds, Need need) {
    if (holds) met.push_back(need);
  };
  const auto& core = with.dorian.core;
  const bool is_federation_admin = core.has_role(caller, dorian::Role::federation_admin);
  add_if(is_federation_admin, Need::federation_admin);
  const bool is_accounts_admin = core.has_role(caller, dorian::Role::idp_admin);
  add_if(is_accounts_admin, Need::accounts_admin);
  add_if(is_federation_admin || is_accounts_admin, Need::either_admin);
  add_if(is_federation_admin || may_see_details(with.people, caller), Need::sees_details);
  add_if(with.oversight.is_reader(caller.identity), Need::auditor);
  add_if(with.access != nullptr && access::administers_any(*with.access, caller),
         Need::rights_admin);
  add_if(
      with.vo != nullptr && (is_federation_admin || !vo::administered_by(*with.vo, caller).empty()),
      Need::vo_admin);
  add_if(with.gts != nullptr && administers(*with.gts, caller), Need::trust_admin);
  return met;
}

}  // namespace gaards::console
