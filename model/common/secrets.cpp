#include "model/common/secrets.hpp"

#include "model/access/access.hpp"
#include "model/audit/access.hpp"
#include "model/authn/access.hpp"
#include "model/cds/access.hpp"
#include "model/dorian/access.hpp"
#include "model/federation/access.hpp"
#include "model/grouper/access.hpp"
#include "model/gts/access.hpp"
#include "model/people/access.hpp"
#include "model/sso/access.hpp"
#include "model/vo/access.hpp"

namespace gaards {

bool carries_secret(std::string_view operation) {
  const auto in = [wanted = lower_ascii(operation)](const auto& table) {
    return std::ranges::any_of(table, [&](const auto& row) {
      return row.content == has_secret && lower_ascii(row.operation) == wanted;
    });
  };
  return in(access::access_rules) || in(audit::access_rules) || in(authn::access_rules) ||
         in(cds::access_rules) || in(cds::resource_rules) || in(dorian::access_rules) ||
         in(grouper::access_rules) || in(gts::access_rules) || in(people::access_rules) ||
         in(federation::access_rules) || in(sso::access_rules) || in(vo::access_rules);
}

}  // namespace gaards
