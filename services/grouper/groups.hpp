#pragma once

#include "services/grouper/edit.hpp"

namespace gaards::grouper {

Group get_group(View& view, const GroupName& name);

/// Only those that the caller may view.
std::vector<Group> get_child_groups(View& view, const StemName& name);

Group add_group(Edit& edit, const StemName& parent, const std::string& extension,
                const std::string& display_extension);
Group update_group(Edit& edit, const GroupName& name, const Update& update);

/// Also ends its members' memberships, its own, its grants and its requests.
void delete_group(Edit& edit, const GroupName& name);

Group add_composite(Edit& edit, const GroupName& name, std::optional<CompositeType> type,
                    const GroupName& left, const GroupName& right);
Group delete_composite(Edit& edit, const GroupName& name);

}  // namespace gaards::grouper
