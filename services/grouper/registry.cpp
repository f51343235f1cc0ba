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
    if (!edit.graph.stems().empty()) return;
    tables::stems.put(edit.txn, {{.uuid = random_uuid(), .created = edit.stamp()}, {}}, "");
  });
  const auto parts = split(wheel_group, ':');
  const std::string stem(parts[0]);
  change(system, [&](Edit& edit) {
    if (edit.graph.stem_named(stem) == nullptr) add_stem(edit, {}, stem, "Grouper Administration");
  });
  change(system, [&](Edit& edit) {
    if (edit.wheel() == nullptr)
      add_group(edit, StemName(stem), std::string(parts[1]), "Grid Grouper Administrators");
  });
  change(system, set_membership, GroupName(std::string(wheel_group)),
         Term{Subject(administrator.str())});
}

std::vector<GridIdentity> Registry::administrators(const store::Reader& reader) {
  return follower_.with(reader, [&](const Graph& graph) {
    std::vector<GridIdentity> found;
    const auto* wheel = graph.group_named(wheel_group);
    if (wheel == nullptr) return found;
    for (const auto id : MemberSets(graph, clock_.now()).of(*wheel)) {
      if (graph.subject(id).starts_with('/')) found.emplace_back(graph.subject(id));
    }
    return found;
  });
}

void Registry::tidy() { change({}, drop_abandoned_imports); }

std::vector<AuditRecord> Registry::search_audit(const Caller& caller, const AuditFilter& filter) {
  ask(caller, [](View& view) { view.require_wheel(); });
  return trail_.search(filter);
}

}  // namespace gaards::grouper
