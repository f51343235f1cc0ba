#include "services/grouper/import.hpp"

#include "services/grouper/members.hpp"

namespace gaards::grouper {
namespace {

ImportCounts apply_rows(Edit& edit, const GroupNode& group, const std::vector<ImportRow>& rows,
                        bool replace) {
  ImportCounts counts;
  std::unordered_map<std::string_view, const ImportRow*> seen;
  for (const auto& row : rows) {
    const auto& term = row.term;
    try {
      const auto& first = *seen.try_emplace(term.subject.str(), &row).first->second;
      if (first.term.starts != term.starts || first.term.ends != term.ends) {
        throw Fault(member_add_refused, "Row {} has the same subject with other dates.", first.row);
      }
      const auto placed = place_member(edit, group, edit.party(term.subject), term);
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

ImportCounts import_members(Edit& edit, const ImportPart& part) {
  const auto& group = edit.group(part.group);
  edit.require(group, Privilege::update);
  check_length(part.batch, "batch name", runtime_fault);
  const auto& uuid = edit.uuid(group);
  const auto& caller = edit.caller.subject;
  const auto before = tables::staged_counts.find(edit.txn, uuid, caller, part.batch).value_or(0);
  const auto count = before + std::ssize(part.rows);
  if (std::cmp_greater(count, most_import_rows)) {
    throw Fault(member_add_refused, "An import may have at most {} rows.", most_import_rows);
  }
  if (!part.total) {
    tables::staged.put(edit.txn, {edit.now, part.rows}, uuid, caller, part.batch, before);
    tables::staged_counts.put(edit.txn, count, uuid, caller, part.batch);
    return {};
  }
  std::vector<ImportRow> rows;
  for (const auto& earlier : tables::staged.all(edit.txn, uuid, caller, part.batch)) {
    rows.insert(rows.end(), earlier.rows.begin(), earlier.rows.end());
  }
  rows.insert(rows.end(), part.rows.begin(), part.rows.end());
  if (std::ssize(rows) != *part.total) {
    throw Fault(member_add_refused,
                "The batch should have {} rows, and has {}. Nothing was imported.", *part.total,
                rows.size());
  }
  tables::staged.erase_all(edit.txn, uuid, caller, part.batch);
  tables::staged_counts.erase(edit.txn, uuid, caller, part.batch);
  return apply_rows(edit, group, rows, part.replace);
}

void drop_abandoned_imports(Edit& edit) {
  const auto& staged = tables::staged;
  std::vector<std::string> keys;
  staged.each(edit.txn, [&](std::string_view key, const StagedRows& part) {
    if (part.at + std::chrono::hours(1) > edit.now) return;
    keys.emplace_back(key);
    keys.push_back(
        tables::staged_counts.key(staged.part(key, 0), staged.part(key, 1), staged.part(key, 2)));
  });
  for (const auto& key : keys) edit.txn.erase(key);
}

}  // namespace gaards::grouper
