#include "services/grouper/attributes.hpp"

#include <algorithm>

namespace gaards::grouper {
namespace {

using Definitions = std::map<std::string, AttributeDefinition>;

/// The attributes of all these types, by folded name. One is required if any type requires it.
Definitions definitions_of(const store::Reader& reader, const std::vector<std::string>& types) {
  Definitions all;
  for (const auto& name : types) {
    for (const auto& definition : tables::types.get(reader, fold(name)).attributes) {
      all.try_emplace(fold(definition.name), definition).first->second.required |=
          definition.required;
    }
  }
  return all;
}

void require_fit(const store::Reader& reader, const GroupRecord& group, const FaultType& refusal) {
  auto unset = definitions_of(reader, group.custom.types);
  for (const auto& attribute : group.custom.attributes) {
    if (unset.erase(fold(attribute.name)) > 0) continue;
    throw Fault(refusal, "No type of {} would have the attribute {}.", quote(group.folder.name()),
                quote(attribute.name));
  }
  for (const auto& [key, definition] : unset) {
    if (definition.required)
      throw Fault(refusal, "{} would lack the required attribute {}.", quote(group.folder.name()),
                  quote(definition.name));
  }
}

std::vector<GroupRecord> groups_of_type(const store::Reader& reader, const std::string& name) {
  return tables::groups.select(reader, [key = fold(name)](const GroupRecord& group) {
    return std::ranges::count(group.custom.types, key, fold) > 0;
  });
}

GroupType existing_type(const store::Reader& reader, const std::string& name,
                        const FaultType& refusal) {
  auto type = tables::types.find(reader, fold(name));
  if (!type) throw Fault(refusal, "There is no group type {}.", quote(name));
  return *type;
}

}  // namespace

std::vector<GroupType> get_group_types(View& view) { return tables::types.all(view.reader); }

void define_group_type(Edit& edit, const GroupType& type) {
  edit.require_wheel();
  check_extension(type.name, "type's name", runtime_fault);
  std::set<std::string> seen;
  std::vector<std::string> summary;
  for (const auto& definition : type.attributes) {
    check_extension(definition.name, "attribute's name", runtime_fault);
    if (!seen.insert(fold(definition.name)).second)
      throw Fault(runtime_fault, "The attribute {} is given twice.", quote(definition.name));
    summary.push_back(definition.name + (definition.required ? " (required)" : ""));
  }
  tables::types.put(edit.txn, type, fold(type.name));
  for (const auto& group : groups_of_type(edit.txn, type.name))
    require_fit(edit.txn, group, runtime_fault);
  edit.audit("GroupTypeDefined", type.name, "Attributes: " + join(summary, ", "));
}

void remove_group_type(Edit& edit, const std::string& name) {
  edit.require_wheel();
  const auto type = existing_type(edit.txn, name, runtime_fault);
  if (const auto users = groups_of_type(edit.txn, name); !users.empty()) {
    throw Fault(runtime_fault, "{} groups have this type, such as {}.", users.size(),
                quote(users.front().folder.name()));
  }
  tables::types.erase(edit.txn, fold(name));
  edit.audit("GroupTypeRemoved", type.name, "Removed.");
}

GroupAttributes get_attributes(View& view, const GroupName& name) {
  const auto& group = view.group(name);
  view.require(group, Privilege::read);
  return tables::groups.get(view.reader, view.uuid(group)).custom;
}

GroupAttributes update_attributes(Edit& edit, const GroupName& name,
                                  const AttributeUpdate& update) {
  const auto& group = edit.group(name);
  edit.require(group, Privilege::admin);
  auto record = edit.record_of(group);
  auto& types = record.custom.types;
  auto& values = record.custom.attributes;
  for (const auto* listed : {&update.remove_types, &update.add_types}) {
    for (const auto& given : *listed) {
      const auto type = existing_type(edit.txn, given, group_modify_refused);
      std::erase_if(types, [&](const auto& held) { return fold(held) == fold(given); });
      if (listed == &update.add_types) types.push_back(type.name);
    }
  }
  const auto allowed = definitions_of(edit.txn, types);
  std::erase_if(values, [&](const auto& held) { return !allowed.contains(fold(held.name)); });
  std::vector<std::string> summary;
  for (const auto& given : update.attributes) {
    check_length(given.value, "value", group_modify_refused);
    std::erase_if(values, [&](const auto& held) { return fold(held.name) == fold(given.name); });
    if (!given.value.empty()) values.push_back(given);
    summary.push_back(fmt::format("; {} to {}", given.name, quote(given.value)));
  }
  require_fit(edit.txn, record, group_modify_refused);
  edit.save(record);
  edit.audit("GroupUpdated", group.name(),
             fmt::format("Changed types to [{}]{}.", join(types, ", "), join(summary, "")));
  return record.custom;
}

}  // namespace gaards::grouper
