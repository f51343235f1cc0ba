#pragma once

#include "services/console/screens.hpp"
#include "services/grouper/registry.hpp"

// What the pages of stems and of groups share.
namespace gaards::console {

bool is_group_name(std::string_view subject);

grouper::PageRequest page_request(const PageRequest& request);
Html group_link(const std::string& name);

inline const Field subject_field{.name = "subject",
                                 .label = "Who",
                                 .hint = "A grid identity, a group's name, or GrouperAll",
                                 .blamed_for = {"*"}};

/// What was typed into that field, with a group's name turned into its UUID.
grouper::Subject subject_given(PageRequest& request, const std::string& field = "subject");

/// The grants on a stem or group, each with a button for the action "revoke", and a form for
/// "grant".
Html privileges_section(PageRequest& request, grouper::View& view,
                        const grouper::FolderNode& folder, std::span<const std::string_view> names);

std::string revoking_warning(PageRequest& request);
std::string ask_to_join(PageRequest& request);

}  // namespace gaards::console
