#include "services/people/applications.hpp"

#include <set>

#include "model/common/url.hpp"
#include "services/core/identity/finding.hpp"
#include "services/grouper/requests.hpp"

namespace gaards::people {
namespace {

constexpr std::size_t most_told = 50;

/// Of those who hold `admin` on it and may act, or if there are none, of Grid Grouper's own.
std::set<std::string> administrators_addresses(const Core& core, grouper::View& view,
                                               const grouper::GroupNode& group) {
  std::set<std::string> addresses;
  grouper::MemberSets sets(view.graph, view.now);
  const auto add = [&](grouper::NodeId grantee) {
    const auto* inner = view.graph.group(grantee);
    for (const auto id : inner == nullptr ? grouper::NodeSet{grantee} : sets.of(*inner)) {
      if (addresses.size() == most_told) return;
      const auto person =
          identity::person_holding(core.people, view.reader, GridIdentity(view.graph.subject(id)));
      if (person && !person->state) addresses.insert(person->address);
    }
  };
  for (const auto& grant : group.grants) {
    if (grant.privilege == grouper::Privilege::admin) add(grant.grantee);
  }
  if (addresses.empty() && view.wheel() != nullptr) add(view.wheel()->id);
  return addresses;
}

/// Her words must not pass for the server's.
std::string quoted_lines(const std::string& text) {
  std::string quoted;
  for (const auto line : lines_of(text)) quoted += "> " + printable(line) + "\n";
  return quoted;
}

}  // namespace

std::vector<JoinRequest> applications(const Core& core, const Caller& caller,
                                      const std::string& group) {
  return core.grouper().ask(caller, [&](grouper::View& view) {
    std::vector<JoinRequest> found;
    for (const auto& each : pending_requests(view, grouper::GroupName(group)))
      found.push_back(
          {identity::describe_holder(core.people, view.reader, GridIdentity(each.asked.by.str())),
           each.reason, each.history.back().stamp.at});
    return found;
  });
}

void mail_about_request(const Core& core, grouper::Edit& edit, const grouper::GroupNode& group,
                        const grouper::RequestRecord& request) {
  using enum grouper::RequestStatus;
  const auto& outbox = core.sign_on->outbox;
  const auto applicant =
      identity::describe_holder(core.people, edit.txn, GridIdentity(request.asked.by.str()));
  const auto name = printable(group.name());
  const auto status = request.state.status;
  if (status == pending) {
    const auto text = fmt::format(
        "{}{} asks to join {}.\n\n{}\nDecide at {}\n", applicant.identity.str(),
        applicant.name.empty() ? "" : fmt::format(" ({}, {})", applicant.name, applicant.address),
        name, request.reason.empty() ? "She gave no reason.\n" : quoted_lines(request.reason),
        with_query(core.origin + "/console/group", {{"name", group.name()}}));
    for (const auto& address : administrators_addresses(core, edit, group))
      outbox.notify(edit.txn, address, "A request to join " + name, text);
  } else if (status == approved || status == rejected) {
    const auto outcome =
        fmt::format("Your request to join {} is {}", name, lower_ascii(name_of(status)));
    outbox.notify(edit.txn, applicant.address, outcome,
                  outcome + ".\n" + quoted_lines(request.state.public_note.value_or("")));
  }
}

}  // namespace gaards::people
