#pragma once

#include "services/console/screens.hpp"
#include "services/grouper/registry.hpp"

// What the pages of stems and of groups share.
namespace gaards::console {

bool is_group_name(std::string_view subject);

grouper::PageRequest page_request(const PageRequest& request);
Html group_link(const std::string& name);

inline const Field subject_field{
    .name = "subject",
    .label = "Who",
    .hint = "A user id, an e-mail address, a grid identity, a group's name, or GrouperAll",
    .blamed_for = {"*"}};

/// What was typed into that field, as an identity or a group's UUID.
grouper::Subject subject_given(PageRequest& request, const std::string& field = "subject");

/// The grants on a stem or group, each with a button for the action "revoke", and a form for
/// "grant".
Html privileges_section(PageRequest& request, grouper::View& view,
                        const grouper::FolderNode& folder, std::span<const std::string_view> names);

std::string revoking_warning(PageRequest& request);
std::string ask_to_join(PageRequest& request);
inline const Field reason_field{.name = "reason",
                                .label = "Why you want to join",
                                .is_optional = true,
                                .hint = "Needed for a group that you cannot see"};

// Parts of a group's page that have files of their own.
Html invitations_section(PageRequest& request, const std::string& group);
std::vector<Action> invitation_actions();
Html rules_section(PageRequest& request, const std::string& group, bool may_change);
std::vector<Action> rule_actions();
Html sheets_section(PageRequest& request, bool may_import);
/// Makes the reply a file, if the address asks for one.
void offer_sheet(PageRequest& request);
Action import_members_action();

}  // namespace gaards::console
