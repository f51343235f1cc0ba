#include "services/migration/folders.hpp"

#include "services/grouper/edit.hpp"

namespace gaards::migration {

using grouper::FolderRecord;
using grouper::Subject;

Folders::Folders(const Carrier& carrier) : carrier_(carrier) {
  carrier.from.each("grouper_members",
                    [&](const Row& row) { subjects_[row.text("id")] = row.text("subject_id"); });
  read_owners();
  read_stems();
  read_groups();
  read_composites();
}

std::optional<Subject> Folders::subject(const std::string& key) const {
  const auto text = subject_label(key);
  const bool is_known = grouper::is_grid_subject(text) || text == grouper::everyone ||
                        text == grouper::superuser || group_keys.contains(text);
  return is_known ? std::optional(Subject(text)) : std::nullopt;
}

std::string Folders::subject_label(const std::string& key) const {
  const auto found = subjects_.find(key);
  return found == subjects_.end() ? "" : found->second;
}

grouper::Stamp Folders::stamp(const std::string& key, Time time) const {
  return {subject(key).value_or(Subject(std::string(grouper::superuser))), time};
}

FolderRecord* Folders::folder(const std::string& key) {
  if (const auto stem = stems.find(key); stem != stems.end()) return &stem->second.folder;
  const auto group = groups.find(key);
  return group == groups.end() ? nullptr : &group->second.folder;
}

void Folders::read_owners() {
  carrier_.from.each("grouper_owners", [&](const Row& row) {
    auto& record = owners_[row.text("id")];
    record.uuid = row.text("uuid");
    record.created = stamp(row.text("creator_id"), row.time("create_time"));
    if (!row.text("modifier_id").empty())
      record.modified = stamp(row.text("modifier_id"), row.time("modify_time"));
  });
}

bool Folders::admits(FolderRecord& record, std::set<std::string>& taken, std::string_view kind) {
  try {
    if (record.display_extension.empty()) record.display_extension = record.extension;
    grouper::check_extension(record.extension, "extension", bad_request);
    if (!grouper::is_group_subject(record.uuid)) throw Error("It has no UUID.");
    if (count_characters(record.name()) > grouper::longest_name)
      throw Error("Its name is too long.");
    if (!taken.insert(grouper::fold_name(record.name())).second)
      throw Error("Another has its name.");
    carrier_.report.carried(fmt::format("{}s", kind));
    return true;
  } catch (const Error& error) {
    carrier_.report.left_out(fmt::format("{} {}", kind, record.name()), error.what());
    return false;
  }
}

void Folders::read_stems() {
  std::multimap<std::string, std::pair<std::string, FolderRecord>> below;
  carrier_.from.each("grouper_stems", [&](const Row& row) {
    auto record = owners_[row.text("owner_id")];
    record.description = row.text("description");
    if (row.text("name") != ":") {
      record.extension = row.text("extension");
      record.display_extension = row.text("display_extension");
      below.insert({row.text("parent_stem"), {row.text("owner_id"), record}});
    } else if (stems.empty()) {
      stems[row.text("owner_id")] = {record, {}};
    }
  });
  if (stems.empty()) throw Error("Grid Grouper's dump has no root stem");
  std::set<std::string> taken;
  for (std::vector waiting{stems.begin()->first}; !waiting.empty();) {
    const auto parent = waiting.back();
    waiting.pop_back();
    while (auto child = below.extract(parent)) {
      auto& [key, record] = child.mapped();
      record.parent = grouper::StemName(stems.at(parent).folder.name());
      if (stems.contains(key) || !admits(record, taken, "stem")) continue;
      stems[key] = {record, {}};
      waiting.push_back(key);
    }
  }
  for (const auto& [parent, child] : below)
    carrier_.report.left_out("stem " + child.second.extension, "The stem above it is not there.");
}

void Folders::read_groups() {
  std::unordered_map<std::string, std::map<std::string, std::string>> attributes;
  carrier_.from.each("grouper_attributes", [&](const Row& row) {
    attributes[row.text("group_id")][row.text("field_name")] = row.text("value");
  });
  std::set<std::string> taken;
  carrier_.from.each("grouper_groups", [&](const Row& row) {
    const auto key = row.text("owner_id");
    auto& given = attributes[key];
    const auto take = [&](const char* name) {
      auto entry = given.extract(name);
      return entry ? entry.mapped() : "";
    };
    const auto name = take("name");
    take("displayName");
    grouper::GroupRecord group{owners_[key], {}, take("allowMembershipRequests") == "true"};
    auto& record = group.folder;
    record.extension = take("extension");
    record.display_extension = take("displayExtension");
    record.description = take("description");
    const auto stem = stems.find(row.text("parent_stem"));
    if (stem == stems.end() || stem->second.folder.extension.empty())
      return carrier_.report.left_out("group " + name, "Its stem is not there.");
    record.parent = grouper::StemName(stem->second.folder.name());
    if (group_keys.contains(record.uuid)) throw Error("another group has its UUID");
    if (!admits(record, taken, "group")) return;
    for (const auto& [other, value] : given)
      carrier_.report.left_out(fmt::format("attribute {} of {}", other, name),
                               "It is not one of caGrid's.");
    group_keys[record.uuid] = key;
    groups[key] = std::move(group);
  });
}

void Folders::read_composites() {
  carrier_.from.each("grouper_composites", [&](const Row& row) {
    const auto owner = groups.find(row.text("owner"));
    const auto left = groups.find(row.text("left_factor"));
    const auto right = groups.find(row.text("right_factor"));
    if (owner == groups.end()) return;
    if (left == groups.end() || right == groups.end())
      return carrier_.report.left_out("composite " + owner->second.folder.name(),
                                      "A factor is gone, so it is empty.");
    owner->second.composite = {
        row.choice<grouper::CompositeType>("type"), Subject(left->second.folder.uuid),
        Subject(right->second.folder.uuid), owners_[row.text("owner_id")].created};
  });
}

}  // namespace gaards::migration
