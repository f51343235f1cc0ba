#pragma once

#include "services/people/core.hpp"

// Requests to join a group, as people see them. Grid Grouper keeps and decides them.
namespace gaards::people {

/// It needs `admin` on the group.
std::vector<JoinRequest> applications(const Core& core, const Caller& caller,
                                      const std::string& group);

/// Mails a new request to the group's administrators, and a decision to its applicant.
void mail_about_request(const Core& core, grouper::Edit& edit, const grouper::GroupNode& group,
                        const grouper::RequestRecord& request);

}  // namespace gaards::people
