#include "services/grouper/edit.hpp"

#include "gsi/base/bytes.hpp"

namespace gaards::grouper {

void Edit::save(StemRecord& record) const {
  record.folder.modified = stamp();
  tables::stems.put(txn, record, fold_name(record.folder.name()));
}

void Edit::save(GroupRecord& record) const {
  record.folder.modified = stamp();
  tables::groups.put(txn, record, record.folder.uuid);
}

Folder Edit::describe_folder(const FolderRecord& record) const {
  const auto above =
      record.extension.empty() ? "" : View::describe(stem(record.parent)).display_name;
  return {record.uuid,
          above.empty() ? record.display_extension : above + ":" + record.display_extension,
          record.extension,
          record.display_extension,
          record.description,
          record.created.by,
          record.created.at,
          record.modified.by,
          record.modified.at};
}

Stem Edit::describe(const StemRecord& record) const {
  return {describe_folder(record.folder), StemName(record.folder.name())};
}

Group Edit::describe(const GroupRecord& record) {
  const auto* node = graph.group(graph.find(record.folder.uuid));
  Group described{describe_folder(record.folder), GroupName(record.folder.name()),
                  record.folder.parent, record.composite.has_value(),
                  node != nullptr && !node->factor_of.empty()};
  if (node != nullptr && !may(*node, Privilege::read)) described.description.clear();
  return described;
}

void check_extension(const std::string& text, std::string_view what, const FaultType& refusal) {
  // Folding turns a full-width colon into a plain one.
  if (count_characters(text) > longest_extension || fold(text).empty() ||
      fold(text).find(':') != std::string::npos) {
    throw Fault(refusal,
                "The {} must have 1 to {} characters, not all of them blank, and no colon.", what,
                longest_extension);
  }
}

void check_length(const std::string& text, std::string_view what, const FaultType& refusal) {
  if (count_characters(text) > longest_text)
    throw Fault(refusal, at_field(what), "The {} may have at most {} characters.", what,
                longest_text);
}

FolderRecord new_folder(const Stamp& made, const StemName& parent, const std::string& extension,
                        const std::string& display_extension, const FaultType& refusal) {
  // As in Grouper, where the system's granting of the first privileges counts as a modification.
  FolderRecord record{random_uuid(),
                      parent,
                      extension,
                      display_extension,
                      "",
                      made,
                      {Subject(std::string(superuser)), made.at},
                      {}};
  if (count_characters(record.name()) > longest_name)
    throw Fault(refusal, "A full name may have at most {} characters.", longest_name);
  return record;
}

}  // namespace gaards::grouper
