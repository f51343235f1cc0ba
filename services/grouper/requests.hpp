#pragma once

#include "services/grouper/edit.hpp"

// Requests to join a group: one record for each group and requestor, with its history.
namespace gaards::grouper {

bool takes_requests(View& view, const GroupName& name);

/// Switching requests off closes those that are pending.
void set_takes_requests(Edit& edit, const GroupName& name, bool enabled);

void request_membership(Edit& edit, const GroupName& name);
/// The same with a reason, and also for a group that she may not view.
void apply_to_join(Edit& edit, const GroupName& name, const std::string& reason);

/// For its admins, oldest first.
std::vector<RequestRecord> pending_requests(View& view, const GroupName& name);

/// An admin sees all. Others see their own, without the admin's notes.
std::vector<MembershipRequest> get_requests(View& view, const GroupName& name,
                                            std::optional<RequestStatus> status);

/// In all groups: the first that wait and that the caller may review, and the caller's own.
std::vector<MembershipRequest> requests_to_review(View& view, std::size_t most);
std::vector<MembershipRequest> own_requests(View& view);

/// Any status but Approved rejects.
MembershipRequest review_request(Edit& edit, const GroupName& name, const Subject& subject,
                                 const RequestUpdate& update);

/// Marks the subject's request, if there is one, as removed.
void close_request(Edit& edit, const GroupNode& group, const Subject& subject);

}  // namespace gaards::grouper
