#include "services/grouper/registry.hpp"

#include "gsi/base/bytes.hpp"
#include "services/grouper/groups.hpp"
#include "services/grouper/import.hpp"
#include "services/grouper/members.hpp"
#include "services/grouper/stems.hpp"

namespace gaards::grouper {

void Registry::set_up(const GridIdentity& administrator) {
  const auto system = Registry::system();
  change(system, [](Edit& edit) {
    if (!edit.graph.stems().empty()) throw Error("Grid Grouper is set up already");
    tables::stems.put(edit.txn, {{.uuid = random_uuid(), .created = edit.stamp()}, {}}, "");
  });
  const auto parts = split(wheel_group, ':');
  const auto stem = change(system, add_stem, StemName(), std::string(parts[0]),
                           std::string("Grouper Administration"));
  const auto wheel = change(system, add_group, stem.name, std::string(parts[1]),
                            std::string("Grid Grouper Administrators"));
  change(system, add_member, wheel.name, Subject(administrator.str()));
}

void Registry::tidy() { change({}, drop_abandoned_imports); }

std::vector<AuditRecord> Registry::search_audit(const Caller& caller, const AuditFilter& filter) {
  ask(caller, [](View& view) { view.require_wheel(); });
  return trail_.search(filter);
}

}  // namespace gaards::grouper
