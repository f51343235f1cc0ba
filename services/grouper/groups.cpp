#include "services/grouper/groups.hpp"

#include <algorithm>

#include "services/grouper/members.hpp"
#include "services/grouper/nesting.hpp"

namespace gaards::grouper {
namespace {

void rename_group(Edit& edit, const GroupNode& group, FolderRecord& folder,
                  const std::string& extension) {
  if (extension.empty()) throw Fault(group_modify_refused, "The extension cannot be empty.");
  edit.require(group, Privilege::admin);
  check_extension(extension, "extension", group_modify_refused);
  if (&group == edit.wheel())
    throw Fault(group_modify_refused, "The administrators' group cannot be renamed.");
  const auto name = new_folder({}, folder.parent, extension, "", group_modify_refused).name();
  if (const auto* other = edit.graph.group_named(name); other != nullptr && other != &group) {
    throw Fault(group_modify_refused, "The group {} exists already.", quote(name));
  }
  folder.extension = extension;
}

void end_composite(Edit& edit, GroupRecord& record) {
  auto composite = std::exchange(record.composite, std::nullopt);
  if (!composite) return;
  composite->removed = edit.now;
  tables::past_composites.put(edit.txn, *composite, record.folder.uuid,
                              tables::past_numbers.next(edit.txn));
}

void withdraw_grants_to(Edit& edit, const GroupNode& grantee) {
  const Subject subject(edit.uuid(grantee));
  const auto withdraw = [&](const auto& target) {
    if (std::ranges::count(target.grants, grantee.id, &Grant::grantee) == 0) return;
    auto record = edit.record_of(target);
    std::erase_if(record.folder.grants,
                  [&](const auto& grant) { return grant.subject == subject; });
    edit.save(record);
    edit.audit("PrivilegeRevoked", target.name(),
               fmt::format("All from {}, which is deleted.", grantee.name()));
  };
  for (const auto& [name, stem] : edit.graph.stems()) {
    withdraw(stem);
    for (const auto& [extension, id] : stem.groups) withdraw(*edit.graph.group(id));
  }
}

}  // namespace

Group get_group(View& view, const GroupName& name) { return view.describe(view.group(name)); }

std::vector<Group> get_child_groups(View& view, const StemName& name) {
  std::vector<Group> groups;
  for (const auto& [extension, id] : view.stem(name).groups) {
    if (const auto& group = *view.graph.group(id); view.may(group, Privilege::view))
      groups.push_back(view.describe(group));
    view.limit_listing(groups.size());
  }
  return groups;
}

// caGrid's clients expect the runtime fault here, although the WSDL declares GroupAddFault.
Group add_group(Edit& edit, const StemName& parent, const std::string& extension,
                const std::string& display_extension) {
  const auto& stem = edit.stem(parent);
  check_extension(extension, "extension", runtime_fault);
  check_extension(display_extension, "display extension", runtime_fault);
  edit.require(stem, Privilege::create);
  if (stem.parent == nullptr)
    throw Fault(runtime_fault, "The root stem holds no groups. Create a stem first.");
  GroupRecord record{.folder = new_folder(edit.stamp(), StemName(stem.name()), extension,
                                          display_extension, runtime_fault)};
  if (stem.groups.contains(fold(extension)))
    throw Fault(runtime_fault, "The group {} exists already.", quote(record.folder.name()));
  record.folder.grants = {{Privilege::admin, edit.caller.subject}};
  for (const auto privilege : edit.settings.granted_to_everyone)
    record.folder.grants.push_back({privilege, edit.all.subject});
  tables::groups.put(edit.txn, record, record.folder.uuid);
  edit.audit("GroupAdded", record.folder.name(), "Created as " + record.folder.uuid + ".");
  return edit.describe(record);
}

Group update_group(Edit& edit, const GroupName& name, const Update& update) {
  const auto& group = edit.group(name);
  auto record = edit.record_of(group);
  auto& folder = record.folder;
  std::vector<std::string> changes;
  // Compared with what the caller can see, or an update would confirm a guess at the description.
  if (update.description && *update.description != edit.describe(group).description) {
    if (update.description->empty())
      throw Fault(group_modify_refused, "A group's description cannot be cleared.");
    edit.require(group, Privilege::admin);
    check_length(*update.description, "description", group_modify_refused);
    folder.description = *update.description;
    changes.push_back("description to " + quote(folder.description));
  }
  if (update.extension && *update.extension != folder.extension) {
    rename_group(edit, group, folder, *update.extension);
    changes.push_back("name to " + quote(folder.name()));
  }
  if (update.display_extension && *update.display_extension != folder.display_extension) {
    check_extension(*update.display_extension, "display extension", group_modify_refused);
    edit.require(group, Privilege::admin);
    folder.display_extension = *update.display_extension;
    changes.push_back("display extension to " + quote(folder.display_extension));
  }
  if (changes.empty()) return edit.describe(group);
  edit.save(record);
  edit.audit("GroupUpdated", group.name(), "Changed " + join(changes, "; ") + ".");
  return edit.describe(record);
}

void delete_group(Edit& edit, const GroupName& name) {
  const auto& group = edit.group(name);
  edit.require(group, Privilege::admin);
  if (&group == edit.wheel())
    throw Fault(group_delete_refused, "The administrators' group cannot be deleted.");
  if (!group.factor_of.empty()) {
    throw Fault(group_delete_refused, "{} is a factor of {}. Delete that composite first.",
                quote(group.name()), edit.label(*edit.graph.group(group.factor_of.front())));
  }
  const auto& uuid = edit.uuid(group);
  for (const auto id : edit.graph.parents(group.id)) {
    const auto& above = *edit.graph.group(id);
    end_membership(edit, above, edit.party(group.id), group_delete_refused);
    auto record = edit.record_of(above);
    edit.save(record);
  }
  archive_members(edit, group);
  withdraw_grants_to(edit, group);
  auto record = edit.record_of(group);
  end_composite(edit, record);
  tables::requests.erase_all(edit.txn, uuid);
  tables::groups.erase(edit.txn, uuid);
  tables::past_names.put(edit.txn, group.name(), uuid);
  edit.audit("GroupDeleted", group.name(),
             fmt::format("Deleted, with {} immediate members.",
                         group.people.size() + group.subgroups.size()));
}

Group add_composite(Edit& edit, const GroupName& name, std::optional<CompositeType> type,
                    const GroupName& left, const GroupName& right) {
  const auto& group = edit.group(name);
  const auto& first = edit.group(left);
  const auto& second = edit.group(right);
  const auto operation = required(type, "composite type");
  if (&group == &first || &group == &second || &first == &second) {
    throw Fault(member_add_refused,
                "A composite and its two factors must be three different groups.");
  }
  edit.require(group, Privilege::update);
  if (group.composite)
    throw Fault(member_add_refused, "{} is a composite already.", quote(group.name()));
  const auto has_not_ended = [&](const MemberRecord& member) {
    return member.ends.value_or(Time::max()) > edit.now;
  };
  if (!tables::members.select(edit.txn, has_not_ended, edit.uuid(group)).empty()) {
    throw Fault(member_add_refused, "{} has members. Only an empty group can become a composite.",
                quote(group.name()));
  }
  check_nesting(edit, group, first);
  check_nesting(edit, group, second);
  archive_members(edit, group);
  auto record = edit.record_of(group);
  record.composite = {operation, Subject(edit.uuid(first)), Subject(edit.uuid(second)),
                      edit.stamp()};
  edit.save(record);
  edit.audit("CompositeAdded", group.name(),
             fmt::format("{} of {} and {}.", name_of(operation), first.name(), second.name()));
  return edit.describe(record);
}

Group delete_composite(Edit& edit, const GroupName& name) {
  const auto& group = edit.group(name);
  edit.require(group, Privilege::update);
  if (!group.composite)
    throw Fault(member_delete_refused, "{} is not a composite.", quote(group.name()));
  auto record = edit.record_of(group);
  end_composite(edit, record);
  edit.save(record);
  edit.audit("CompositeDeleted", group.name(), "It is now an empty plain group.");
  return edit.describe(record);
}

}  // namespace gaards::grouper
