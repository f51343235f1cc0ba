#include "services/grouper/requests.hpp"

#include "gsi/base/bytes.hpp"
#include "services/grouper/members.hpp"

namespace gaards::grouper {
namespace {

std::string request_uuid() { return to_hex(random_bytes(16)); }

void save_request(Edit& edit, const GroupNode& group, RequestRecord& request) {
  auto& entry = request.history.emplace_back(request.state);
  entry.uuid = request_uuid();
  entry.stamp.at = edit.now;
  tables::requests.put(edit.txn, request, edit.uuid(group), request.asked.by);
  edit.audit(fmt::format("Request{}", name_of(request.state.status)), group.name(),
             request.asked.by.str());
  if (edit.on_request) edit.on_request(edit, group, request);
}

void ask_to_join(Edit& edit, const GroupNode& group, const std::string& reason) {
  // Approving the anonymous caller would admit everyone who leaves her certificate at home.
  if (edit.caller.subject.str() == anonymous_subject)
    throw Fault(insufficient_privilege, "Asking to join needs a grid credential.");
  if (!edit.record_of(group).takes_requests)
    throw Fault(insufficient_privilege, "{} takes no requests to join.", quote(group.name()));
  if (edit.is_member(edit.caller, group))
    throw Fault(member_add_refused, "You are a member of {} already.", quote(group.name()));
  auto request = tables::requests.find(edit.txn, edit.uuid(group), edit.caller.subject)
                     .value_or(RequestRecord{edit.stamp(), {.uuid = request_uuid()}, {}});
  auto& state = request.state;
  if (!request.history.empty()) {
    // One who was approved and is no member has had a term that ended.
    if (state.status == RequestStatus::pending || state.status == RequestStatus::rejected) {
      throw Fault(member_add_refused, "Your request to join {} is {}.", quote(group.name()),
                  name_of(state.status));
    }
    state.status = RequestStatus::pending;
    state.stamp.at = Time();
    state.public_note = "Request Resubmitted. " + state.public_note.value_or("");
  }
  request.reason = reason;
  save_request(edit, group, request);
}

void remove_request(Edit& edit, const GroupNode& group, RequestRecord& request, std::string note) {
  request.state.status = RequestStatus::removed;
  request.state.stamp = edit.stamp();
  request.state.public_note = std::move(note);
  save_request(edit, group, request);
}

MembershipRequest describe_request(View& view, const GroupNode& group,
                                   const RequestRecord& request) {
  const bool is_admin = view.may(group, Privilege::admin);
  const auto describe_state = [&](const RequestStateRecord& state) {
    const auto& by = state.stamp.by;
    const auto reviewer =
        by.empty() ? std::nullopt
                   : std::optional(view.describe(Party{by, {view.graph, no_node, view.now}}));
    return RequestState{state.uuid,        state.status,
                        reviewer,          state.stamp.at,
                        state.public_note, is_admin ? state.admin_note : std::nullopt};
  };
  MembershipRequest described{
      describe_state(request.state), view.describe(group), request.asked.by, request.asked.at, {}};
  for (const auto& state : request.history) described.history.push_back(describe_state(state));
  return described;
}

std::vector<MembershipRequest> requests_where(
    View& view, std::size_t most,
    FunctionRef<bool(const GroupNode&, const RequestRecord&)> is_wanted) {
  std::vector<MembershipRequest> found;
  view.reader.scan(tables::requests.key(), "", [&](std::string_view key, std::string_view bytes) {
    const auto* group = view.graph.group(view.graph.find(tables::requests.part(key, 0)));
    const auto request = store::decode<RequestRecord>(bytes);
    if (group != nullptr && is_wanted(*group, request))
      found.push_back(describe_request(view, *group, request));
    return found.size() < most;
  });
  return found;
}

}  // namespace

std::vector<MembershipRequest> requests_to_review(View& view, std::size_t most) {
  return requests_where(view, most, [&](const GroupNode& group, const RequestRecord& request) {
    return request.state.status == RequestStatus::pending && view.may(group, Privilege::admin);
  });
}

std::vector<MembershipRequest> own_requests(View& view) {
  return requests_where(view, usual_page,
                        [&](const GroupNode& group, const RequestRecord& request) {
                          return request.asked.by == view.caller.subject &&
                                 (!request.reason.empty() || view.may(group, Privilege::view));
                        });
}

bool takes_requests(View& view, const GroupName& name) {
  return tables::groups.get(view.reader, view.uuid(view.group(name))).takes_requests;
}

void set_takes_requests(Edit& edit, const GroupName& name, bool enabled) {
  const auto& group = edit.group(name);
  edit.require(group, Privilege::admin);
  auto record = edit.record_of(group);
  if (std::exchange(record.takes_requests, enabled) == enabled) return;
  edit.save(record);
  edit.audit("GroupUpdated", group.name(),
             enabled ? "It takes requests to join." : "It no longer takes requests to join.");
  if (enabled) return;
  for (auto& request : tables::requests.all(edit.txn, edit.uuid(group))) {
    if (request.state.status == RequestStatus::pending)
      remove_request(edit, group, request, "The group no longer takes requests.");
  }
}

void request_membership(Edit& edit, const GroupName& name) {
  ask_to_join(edit, edit.group(name), "");
}

void apply_to_join(Edit& edit, const GroupName& name, const std::string& reason) {
  if (is_blank(reason)) throw Fault(runtime_fault, at_field("reason"), "Say why you want to join.");
  check_length(reason, "reason", runtime_fault);
  const auto* group = edit.graph.group_named(name.str());
  ask_to_join(edit,
              group != nullptr && edit.record_of(*group).takes_requests ? *group : edit.group(name),
              reason);
}

std::vector<RequestRecord> pending_requests(View& view, const GroupName& name) {
  const auto& group = view.group(name);
  view.require(group, Privilege::admin);
  auto pending = tables::requests.select(
      view.reader,
      [](const RequestRecord& each) { return each.state.status == RequestStatus::pending; },
      view.uuid(group));
  view.limit_listing(pending.size());
  std::ranges::sort(pending, {}, [](const RequestRecord& each) { return each.asked.at; });
  return pending;
}

std::vector<MembershipRequest> get_requests(View& view, const GroupName& name,
                                            std::optional<RequestStatus> status) {
  const auto& group = view.group(name);
  const auto wanted = required(status, "status");
  const auto matches = [&](const RequestRecord& request) {
    return wanted == RequestStatus::all || request.state.status == wanted;
  };
  const auto records =
      view.may(group, Privilege::admin)
          ? tables::requests.select(view.reader, matches, view.uuid(group))
          : tables::requests.select(view.reader, matches, view.uuid(group), view.caller.subject);
  view.limit_listing(records.size());
  std::vector<MembershipRequest> requests;
  requests.reserve(records.size());
  for (const auto& record : records) requests.push_back(describe_request(view, group, record));
  return requests;
}

MembershipRequest review_request(Edit& edit, const GroupName& name, const Subject& subject,
                                 const RequestUpdate& update) {
  const auto& group = edit.group(name);
  const auto requestor = edit.party(subject);
  auto request = tables::requests.find(edit.txn, edit.uuid(group), subject);
  if (!request)
    throw Fault(runtime_fault, "{} has not asked to join {}.", quote(subject.str()),
                quote(group.name()));
  edit.require(group, Privilege::admin);
  for (const auto& note : {update.public_note, update.admin_note})
    check_length(note.value_or(""), "note", runtime_fault);
  const bool approves = update.status == RequestStatus::approved;
  if (approves) {
    try {
      admit_member(edit, group, requestor);
    } catch (const Fault& fault) {
      throw Fault(runtime_fault, "The request cannot be approved: {}", fault.what());
    }
  } else if (request->state.status != RequestStatus::pending) {
    throw Fault(runtime_fault, "Only a pending request can be rejected, and this one is {}.",
                name_of(request->state.status));
  }
  request->state = {request->state.uuid,
                    approves ? RequestStatus::approved : RequestStatus::rejected, edit.stamp(),
                    update.public_note, update.admin_note};
  save_request(edit, group, *request);
  return describe_request(edit, group, *request);
}

void close_request(Edit& edit, const GroupNode& group, const Subject& subject) {
  auto request = tables::requests.find(edit.txn, edit.uuid(group), subject);
  if (request && request->state.status != RequestStatus::removed)
    remove_request(edit, group, *request, "The membership was ended.");
}

}  // namespace gaards::grouper
