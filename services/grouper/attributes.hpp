#pragma once

#include "services/grouper/edit.hpp"

// Custom group types. The wheel group defines them; a group's admin gives it types and values,
// and its readers see those. Every group always fits its types.
namespace gaards::grouper {

std::vector<GroupType> get_group_types(View& view);
void define_group_type(Edit& edit, const GroupType& type);
void remove_group_type(Edit& edit, const std::string& name);

GroupAttributes get_attributes(View& view, const GroupName& name);

/// Removing a type also removes the values that only it allowed.
GroupAttributes update_attributes(Edit& edit, const GroupName& name, const AttributeUpdate& update);

}  // namespace gaards::grouper
