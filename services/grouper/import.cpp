#include "services/grouper/import.hpp"

#include "services/grouper/members.hpp"

namespace gaards::grouper {
namespace {

constexpr store::Staging<ImportRow> staged_members("grouper/staged/", "grouper/staged-count/",
                                                   most_import_rows, member_add_refused);

std::optional<std::vector<ImportRow>> gather_rows(Edit& edit, const ImportPart& import) {
  const auto& group = edit.group(import.group);
  edit.require(group, Privilege::update);
  check_length(import.part.batch, "batch name", runtime_fault);
  return staged_members.add(edit.txn, edit.now, edit.uuid(group), edit.caller.subject.str(),
                            import.part);
}

using OnEffect = FunctionRef<void(const Party&, const Term&, ImportEffect)>;

ImportCounts apply_rows(Edit& edit, const GroupNode& group, const std::vector<ImportRow>& rows,
                        bool replace, OnEffect on_effect) {
  ImportCounts counts;
  std::unordered_map<std::string, const ImportRow*> seen;
  for (const auto& row : rows) {
    const auto& term = row.term;
    try {
      const auto member = edit.party(term.subject);
      const auto& first = *seen.try_emplace(member.subject.str(), &row).first->second;
      if (first.term.starts != term.starts || first.term.ends != term.ends) {
        throw Fault(member_add_refused, "Row {} has the same subject with other dates.", first.row);
      }
      const auto placed = place_member(edit, group, member, term);
      using enum ImportEffect;
      on_effect(member, term,
                placed == Placed::added     ? add
                : placed == Placed::changed ? change
                                            : none);
      counts.added += placed == Placed::added ? 1 : 0;
      counts.changed += placed == Placed::changed ? 1 : 0;
    } catch (const Fault& fault) {
      throw Fault(member_add_refused, "Row {}: {} Nothing was imported.", row.row, fault.what());
    }
  }
  for (const auto* set : {&group.people, &group.subgroups}) {
    for (const auto id : *set) {
      if (!replace || seen.contains(edit.graph.subject(id))) continue;
      const auto member = edit.party(id);
      if (member.group != nullptr && !edit.may(*member.group, Privilege::view)) {
        throw Fault(member_add_refused,
                    "A member is a group that you may not view, and so cannot remove. Nothing was "
                    "imported.");
      }
      end_membership(edit, group, member, member_add_refused);
      on_effect(member, {member.subject}, ImportEffect::remove);
      ++counts.removed;
    }
  }
  if (counts.added + counts.changed + counts.removed > 0) {
    auto record = edit.record_of(group);
    edit.save(record);
  }
  return counts;
}

}  // namespace

ImportCounts import_members(Edit& edit, const ImportPart& import) {
  const auto rows = gather_rows(edit, import);
  return rows ? apply_rows(edit, edit.group(import.group), *rows, import.replace,
                           [](const Party&, const Term&, ImportEffect) {})
              : ImportCounts();
}

std::vector<ImportChange> preview_import(Registry& registry, const Caller& caller,
                                         const ImportPart& import) {
  std::vector<ImportChange> changes;
  const auto rows = registry.change(caller, gather_rows, import);
  if (!rows) return changes;
  store::rehearse([&] {
    registry.change(caller, [&](Edit& edit) {
      const auto& group = edit.group(import.group);
      edit.require(group, Privilege::update);
      // Without `read` she may change the members, and not learn who they are.
      edit.require(group, Privilege::read);
      apply_rows(
          edit, group, *rows, import.replace,
          [&](const Party& member, const Term& term, ImportEffect effect) {
            changes.push_back(
                {term, member.group == nullptr ? member.subject.str() : edit.label(*member.group),
                 effect});
          });
      throw store::Rehearsed();
    });
  });
  return changes;
}

void drop_abandoned_imports(Edit& edit) { staged_members.drop_abandoned(edit.txn, edit.now); }

}  // namespace gaards::grouper
