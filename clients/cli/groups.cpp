#include "clients/cli/grouper.hpp"
#include "clients/people/client.hpp"
#include "model/people/naming.hpp"

// Groups themselves: their names, composites, types and attributes, and requests to join them.
namespace gaards::cli {
namespace {

using grouper::RequestStatus;

Row group_row(const grouper::Group& group) {
  auto row = folder_row(group.name.str(), group);
  row.insert(row.end(), {{"composite", group.is_composite}, {"factor", group.is_factor}});
  return row;
}

void add_group(const Session& session) {
  auto client = grouper_client(session);
  const auto [parent, extension] = split_name(session.given.text("GROUP"));
  auto group = client.add_group(parent, extension, session.given.text("--display-name", extension));
  if (const auto about = session.given.maybe("--description"))
    group = client.update_group(group.name, {.description = about});
  session.out.done(fmt::format("Created the group {}.", group.name.str()), group_row(group));
}

void update_group(const Session& session) {
  const auto& given = session.given;
  const auto group = grouper_client(session).update_group(
      group_given(session),
      {given.maybe("--rename"), given.maybe("--display-name"), given.maybe("--description")});
  session.out.done(fmt::format("{} is updated.", group.name.str()), group_row(group));
}

void remove_group(const Session& session) {
  const auto name = group_given(session);
  std::vector<std::string> uses;
  try {
    for (const auto& each :
         people::Client(session.origin(), session.as_available()).group_uses(name.str()))
      uses.push_back(fmt::format("{} {}: {}", each.kind, each.name, each.detail));
  } catch (const Fault&) {
    uses.clear();  // The server cannot tell, or the removal will be refused too.
  }
  if (!uses.empty())
    command::warn(fmt::format("These name {}, and will no longer count anyone by it:", name.str()));
  for (const auto& each : uses) command::warn("  " + each);
  command::confirm(
      session.given,
      fmt::format("{} will be deleted for good, with its memberships and privileges.", name.str()));
  grouper_client(session).delete_group(name);
  session.out.done("The group is deleted.", {{"named_by", uses}});
}

void compose_group(const Session& session) {
  const auto& given = session.given;
  const auto group = grouper_client(session).add_composite(
      group_given(session), given.choice<grouper::CompositeType>("TYPE").value(),
      grouper::GroupName(given.text("LEFT")), grouper::GroupName(given.text("RIGHT")));
  session.out.done(fmt::format("{} is now a composite.", group.name.str()), group_row(group));
}

void decompose_group(const Session& session) {
  const auto group = grouper_client(session).delete_composite(group_given(session));
  session.out.done(fmt::format("{} is now an empty plain group.", group.name.str()),
                   group_row(group));
}

void show_or_set_attributes(const Session& session) {
  const auto& given = session.given;
  grouper::AttributeUpdate update{given.list("--add-type"), given.list("--remove-type"), {}};
  for (const auto& pair : given.list("--set")) {
    const auto equals = pair.find('=');
    if (equals == std::string::npos)
      throw Error("--set takes NAME=VALUE, and was given {}", quote(pair));
    update.attributes.push_back({pair.substr(0, equals), pair.substr(equals + 1)});
  }
  auto client = grouper_client(session);
  const bool changes = given.has("--add-type") || given.has("--remove-type") || given.has("--set");
  const auto custom = changes ? client.update_attributes(group_given(session), update)
                              : client.attributes(group_given(session));
  std::vector<Row> rows;
  rows.reserve(custom.types.size() + custom.attributes.size());
  for (const auto& type : custom.types)
    rows.push_back({{"kind", "type"}, {"name", type}, {"value", command::Value()}});
  for (const auto& [name, value] : custom.attributes)
    rows.push_back({{"kind", "attribute"}, {"name", name}, {"value", value}});
  session.out.rows(rows);
}

void list_types(const Session& session) {
  session.out.table(grouper_client(session).group_types(),
                    [](const grouper::GroupType& type) -> Row {
                      std::vector<std::string> required;
                      std::vector<std::string> optional;
                      for (const auto& attribute : type.attributes)
                        (attribute.required ? required : optional).push_back(attribute.name);
                      return {{"name", type.name}, {"required", required}, {"optional", optional}};
                    });
}

void define_type(const Session& session) {
  grouper::GroupType type{session.given.text("TYPE"), {}};
  for (const auto& name : session.given.list("--required")) type.attributes.push_back({name, true});
  for (const auto& name : session.given.list("--optional"))
    type.attributes.push_back({name, false});
  grouper_client(session).define_group_type(type);
  session.out.done("The type is defined.");
}

void remove_type(const Session& session) {
  grouper_client(session).remove_group_type(session.given.text("TYPE"));
  session.out.done("The type is removed.");
}

Row request_row(const grouper::MembershipRequest& request) {
  return {
      {"requestor", request.requestor},
      {"status", request.status},
      {"asked", request.requested},
      {"reviewer", request.reviewer ? command::Value(request.reviewer->subject) : command::Value()},
      {"note", request.public_note},
      {"admin_note", request.admin_note}};
}

void list_requests(const Session& session) {
  const auto status =
      session.given.choice<RequestStatus>("--status").value_or(RequestStatus::pending);
  const auto requests =
      grouper::Client(session.url(), session.identified()).requests(group_given(session), status);
  std::map<std::string, people::JoinRequest> pending;
  try {
    for (const auto& each : people::Client(session.origin(), session.identified())
                                .applications(group_given(session).str()))
      pending[each.person.identity.str()] = each;
  } catch (const Fault&) {
    pending.clear();  // She sees only her own, or the server keeps no reasons.
  }
  const bool has_reasons = !pending.empty();
  session.out.table(requests, [&](const grouper::MembershipRequest& request) {
    auto row = request_row(request);
    const auto& [person, reason, asked] = pending[request.requestor.str()];
    if (has_reasons)
      row.insert(row.end(), {{"name", person.name}, {"email", person.address}, {"reason", reason}});
    return row;
  });
}

auto review_request(RequestStatus status) {
  return [status](const Session& session) {
    grouper::Client client(session.url(), session.identified());
    const auto request = client.review_request(
        group_given(session), subject_given(session, client),
        {status, session.given.maybe("--note"), session.given.maybe("--admin-note")});
    session.out.done(fmt::format("The request is {}.", name_of(request.status)),
                     request_row(request));
  };
}

auto about_requests(void (grouper::Client::*act)(const grouper::GroupName&), const char* message) {
  return [=](const Session& session) {
    grouper::Client client(session.url(), session.identified());
    (client.*act)(group_given(session));
    session.out.done(message);
  };
}

void show_request_switch(const Session& session) {
  const bool enabled =
      grouper::Client(session.url(), session.identified()).takes_requests(group_given(session));
  session.out.done(
      enabled ? "The group takes requests to join." : "The group takes no requests to join.",
      {{"enabled", enabled}});
}

}  // namespace

void add_group_commands(Commands& commands) {
  const auto& group = group_argument;
  const Options type{{"TYPE", "The type's name"}};
  const auto review = group + subject_argument +
                      Options{{"--note TEXT", "For the requestor"},
                              {"--admin-note TEXT", "For the group's admins only"}};
  const std::string ada = " trial:reviewers /O=Grid/OU=Campus/CN=ada";
  commands.insert(
      commands.end(),
      {{"group", "Use and administer Grid Grouper's groups",
        "gaards group add trial:reviewers\ngaards group add-member" + ada + "\ngaards group check" +
            ada},
       {"group list",
        "List the groups that you may view",
        "gaards group list trial",
        {{"[STEM]", "Only those in and below this stem"}},
        list_groups},
       {"group show", "Show a group", "gaards group show trial:reviewers", group,
        [](const Session& session) {
          session.out.record(group_row(grouper_client(session).group(group_given(session))));
        }},
       {"group add", "Create a group. This needs the privilege create on its stem",
        "gaards group add trial:reviewers", group + naming_options, add_group},
       {"group update", "Change or rename a group",
        "gaards group update trial:reviewers --rename readers",
        group + naming_options + Options{{"--rename EXTENSION", "Its new last part"}},
        update_group},
       {"group remove", "Delete a group", "gaards group remove trial:reviewers",
        group + Options{command::yes_option}, remove_group},
       {"group compose", "Define an empty group from two others",
        "gaards group compose trial:blinded complement trial:reviewers trial:managers",
        group + Options{{"TYPE", "union, intersection, or complement for LEFT without RIGHT"},
                        {"LEFT", "A group"},
                        {"RIGHT", "Another"}},
        compose_group},
       {"group decompose", "Turn a composite back into an empty group",
        "gaards group decompose trial:blinded", group, decompose_group},
       {"group attributes", "Show or change a group's types and attributes",
        "gaards group attributes trial:site1 --add-type site --set protocol=RT-7",
        group + Options{{"--add-type TYPE...", "Give it a type"},
                        {"--remove-type TYPE...", "Take one away"},
                        {"--set NAME=VALUE...", "Set an attribute, or clear it with no value"}},
        show_or_set_attributes},
       {"group type", "Administer group types",
        "gaards group type define site --required protocol"},
       {"group type list", "List them", "gaards group type list", {}, list_types},
       {"group type define", "Create or replace one",
        "gaards group type define site --required protocol --optional contact",
        type + Options{{"--required NAME...", "An attribute that such groups must have"},
                       {"--optional NAME...", "One that they may have"}},
        define_type},
       {"group type remove", "Remove one that no group has", "gaards group type remove site", type,
        remove_type},

       {"group request", "Administer the requests to join a group",
        "gaards group request list trial:reviewers"},
       {"group request list", "List them, or your own",
        "gaards group request list trial:reviewers --status All",
        group +
            Options{{"--status STATUS", "Pending, Approved, Rejected, Removed or All (Pending)"}},
        list_requests},
       {"group request approve", "Approve one", "gaards group request approve" + ada, review,
        review_request(RequestStatus::approved)},
       {"group request reject", "Reject one",
        "gaards group request reject" + ada + " --note 'The trial is full'", review,
        review_request(RequestStatus::rejected)},
       {"group request enable", "Let the group take requests",
        "gaards group request enable trial:reviewers", group,
        about_requests(&grouper::Client::enable_requests, "The group takes requests to join.")},
       {"group request disable", "Stop that, and close the pending ones",
        "gaards group request disable trial:reviewers", group,
        about_requests(&grouper::Client::disable_requests, "The group takes no requests to join.")},
       {"group request status", "Say whether it takes requests",
        "gaards group request status trial:reviewers", group, show_request_switch}});
}

}  // namespace gaards::cli
