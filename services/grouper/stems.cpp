#include "services/grouper/stems.hpp"

namespace gaards::grouper {

Stem get_stem(View& view, const StemName& name) { return view.describe(view.stem(name)); }

Stem get_parent_stem(View& view, const StemName& name) {
  const auto* parent = view.stem(name).parent;
  if (parent == nullptr) throw Fault(stem_not_found, "The root stem has no parent.");
  return view.describe(*parent);
}

std::vector<Stem> get_child_stems(View& view, const StemName& name) {
  const auto& children = view.stem(name).stems;
  view.limit_listing(children.size());
  std::vector<Stem> stems;
  stems.reserve(children.size());
  for (const auto& [extension, child] : children) stems.push_back(view.describe(*child));
  return stems;
}

Stem add_stem(Edit& edit, const StemName& parent, const std::string& extension,
              const std::string& display_extension) {
  const auto& above = edit.stem(parent);
  check_extension(extension, "extension", stem_add_refused);
  check_extension(display_extension, "display extension", stem_add_refused);
  edit.require(above, Privilege::stem);
  StemRecord record{new_folder(edit.stamp(), StemName(above.name()), extension, display_extension,
                               stem_add_refused),
                    {}};
  const auto name = record.folder.name();
  if (above.stems.contains(fold(extension)))
    throw Fault(stem_add_refused, "The stem {} exists already.", quote(name));
  record.folder.grants = {{Privilege::stem, edit.caller.subject}};
  tables::stems.put(edit.txn, record, fold_name(name));
  edit.audit("StemAdded", name, "Created.");
  return edit.describe(record);
}

Stem update_stem(Edit& edit, const StemName& name, const Update& update) {
  const auto* stem = edit.graph.stem_named(name.str());
  if (stem == nullptr) throw Fault(runtime_fault, "There is no stem {}.", quote(name.str()));
  auto record = edit.record_of(*stem);
  auto& folder = record.folder;
  std::vector<std::string> changes;
  if (update.description && *update.description != folder.description) {
    edit.require(*stem, Privilege::stem);
    check_length(*update.description, "description", stem_modify_refused);
    folder.description = *update.description;
    changes.push_back("description to " + quote(folder.description));
  }
  if (update.display_extension && *update.display_extension != folder.display_extension) {
    folder.display_extension = *update.display_extension;
    if (stem->parent != nullptr || !folder.display_extension.empty()) {
      check_extension(folder.display_extension, "display extension", stem_modify_refused);
    }
    edit.require(*stem, Privilege::stem);
    record.renamed = edit.stamp();
    changes.push_back("display extension to " + quote(folder.display_extension));
  }
  if (changes.empty()) return edit.describe(*stem);
  edit.save(record);
  edit.audit("StemUpdated", stem->name(), "Changed " + join(changes, "; ") + ".");
  return edit.describe(record);
}

void delete_stem(Edit& edit, const StemName& name) {
  const auto& stem = edit.stem(name);
  if (stem.parent == nullptr) throw Fault(stem_delete_refused, "The root stem cannot be deleted.");
  edit.require(stem, Privilege::stem);
  if (!stem.stems.empty() || !stem.groups.empty()) {
    throw Fault(stem_delete_refused, "The stem {} still holds stems or groups. Delete those first.",
                quote(stem.name()));
  }
  tables::stems.erase(edit.txn, fold_name(stem.name()));
  edit.audit("StemDeleted", stem.name(), "Deleted.");
}

}  // namespace gaards::grouper
