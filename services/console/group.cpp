// One group. Each part is shown to those who hold the privilege that it needs.

#include "services/console/folders.hpp"
#include "services/core/identity/finding.hpp"
#include "services/grouper/explanation.hpp"
#include "services/grouper/groups.hpp"
#include "services/grouper/members.hpp"
#include "services/grouper/pages.hpp"
#include "services/grouper/privileges.hpp"
#include "services/grouper/requests.hpp"
#include "services/people/applications.hpp"
#include "services/people/lookup.hpp"

namespace gaards::console {
namespace {

using grouper::GroupName;
using grouper::GroupNode;
using grouper::Privilege;
using grouper::View;

GroupName group_asked(const PageRequest& request) { return GroupName(request.asked("name")); }

Html group_summary(PageRequest& request, View& view, const GroupNode& group) {
  const bool is_member = view.is_member(view.caller, group);
  const auto stem = group.parent->name();
  auto body = facts(
      {{"Description", group.description},
       {"Stem", link("groups", {{"stem", stem}}, stem)},
       {"Created", when(group.created)},
       {"Members", view.may(group, Privilege::read)
                       ? std::to_string(grouper::MemberSets(view.graph, view.now).of(group).size())
                       : ""},
       {"You are", badge(is_member ? "Member" : "Not a member")}});
  const bool takes_requests = grouper::takes_requests(view, group_asked(request));
  if (!is_member && takes_requests)
    body += request.drawer("Ask to join", "join", {reason_field}, "Send the request");
  if (!view.may(group, Privilege::admin)) return section("", body);
  return section("", body + request.button("delete", "Delete the group") +
                         request.drawer("Settings", "save",
                                        {{.name = "description",
                                          .label = "Description",
                                          .is_optional = true,
                                          .value = group.description},
                                         {.name = "requests",
                                          .label = "People may ask to join",
                                          .kind = Field::Kind::box,
                                          .value = takes_requests ? "on" : ""}},
                                        "Save"));
}

Html join_requests(PageRequest& request, View& view) {
  const auto waiting = grouper::pending_requests(view, group_asked(request));
  Rows rows;
  for (const auto& each :
       std::span(waiting).first(std::min(waiting.size(), request.page_wanted().size))) {
    const Pairs who{{"subject", each.asked.by.str()}};
    rows.push_back(
        {request.who(view.reader, each.asked.by.str()), each.reason,
         when(each.history.back().stamp.at),
         request.button("approve", "Approve", who) + request.button("reject", "Reject", who)});
  }
  return rows.empty() ? Html()
                      : section(fmt::format("Requests to join ({})", waiting.size()),
                                table({"Who", "Why", "Asked", ""}, rows, ""));
}

Html members_section(PageRequest& request, View& view, const GroupNode& group) {
  const bool shows_all = group.composite || request.asked("show") == "all";
  const Needle needle(request.asked("q"));
  const auto is_wanted = [&](std::string_view name) {
    if (needle.is_in({name})) return true;
    const auto person = request.is(Need::sees_details)
                            ? identity::person_holding(request.with.dorian.core, view.reader,
                                                       GridIdentity(std::string(name)))
                            : std::nullopt;
    return person && needle.is_in({person->name, person->address});
  };
  const auto page = grouper::search_members(
      view, group_asked(request),
      shows_all ? grouper::MemberFilter::all : grouper::MemberFilter::immediate, is_wanted,
      page_request(request));
  const bool may_change = view.may(group, Privilege::update) && !group.composite;
  Rows rows;
  for (const auto& each : page.entries) {
    const auto& subject = each.term.subject.str();
    auto buttons = html(R"(<a class="inline" href="{}#why">Why?</a> )",
                        {address_of("group", {{"name", group.name()}, {"why", each.name}})});
    if (may_change && !each.via)
      buttons += request.button("remove", "Remove", {{"subject", subject}, {"label", each.name}});
    rows.push_back({request.who(view.reader, each.name), each.via.value_or(""),
                    each.via ? "" : source_of_membership(view, group, each.term.subject),
                    when(each.term.starts.value_or(Time())), when(each.term.ends.value_or(Time())),
                    buttons});
  }
  std::vector<Field> filters{{"q", "Name, address or identity"}};
  if (!group.composite)
    filters.push_back(
        {.name = "show",
         .label = "Show",
         .kind = Field::Kind::choice,
         .choices = {{"", "Its own members"}, {"all", "Also those of member groups"}}});
  auto body =
      request.search(filters) +
      table({"Member", "Through", "By the rule", "From", "Until", ""}, rows, "There are none.") +
      request.pager(page.next.value_or(""));
  if (may_change) {
    body += request.drawer("Add a member", "add",
                           {subject_field,
                            {"starts", "Start", Field::Kind::date, true},
                            {"ends", "End", Field::Kind::date, true}},
                           "Add");
  }
  return section("Members", body);
}

/// The steps from `next` on that are at this depth, each with those below it.
Html path_items(const std::vector<grouper::Step>& steps, std::size_t& next, int depth) {
  Html items;
  while (next < steps.size() && steps[next].depth >= depth) {
    const auto& step = steps[next++];
    const auto below = path_items(steps, next, step.depth + 1);
    items += html("<li><div><b>{}</b> {}<small>{}</small></div>{}</li>",
                  {step.group, badge(step.member ? "Member" : "Not a member"), step.reason,
                   below.empty() ? below : html("<ul>{}</ul>", {below})});
  }
  return items;
}

Html why_section(PageRequest& request) {
  auto body = request.search({{"why", "Person or group"}}, "Explain");
  try {
    if (request.maybe("why")) {
      const auto steps = request.with.grouper->ask(
          request.caller, grouper::explain, group_asked(request), subject_given(request, "why"));
      std::size_t next = 0;
      body += html(R"(<ul class="path">{}</ul>)", {path_items(steps, next, 0)});
      if (!request.warnings.empty()) body += note(request.warnings);
    }
  } catch (const Fault& fault) {
    body += container::alert(fault.what());
  }
  return html(R"(<div id="why">{}</div>)", {section("Why is she a member, or not?", body)});
}

Html composite_section(PageRequest& request, View& view, const GroupNode& group) {
  constexpr auto words = names("in either of two groups", "in both of two groups",
                               "in the first group and not in the second");
  const bool may_change = view.may(group, Privilege::update);
  if (const auto& composite = group.composite) {
    const auto factor = [&](grouper::NodeId id) {
      const auto& node = *view.graph.group(id);
      return view.may(node, Privilege::view) ? group_link(node.name()) : Html(view.label(node));
    };
    return section(
        "Composite",
        html("<p>It holds whoever is {}.</p>",
             {words.at(static_cast<std::size_t>(composite->type))}) +
            facts({{"First", factor(composite->left)}, {"Second", factor(composite->right)}}) +
            (may_change ? request.button("dissolve", "Make it a plain group") : Html()));
  }
  if (!may_change || !group.people.empty() || !group.subgroups.empty()) return {};
  auto types = choices_of(enum_names(grouper::CompositeType{}));
  for (std::size_t i = 0; i < types.size(); ++i) types[i].second = words.at(i);
  return section("Composite",
                 note("A group without members of its own can be defined from two others.") +
                     request.form("compose",
                                  {{.name = "type",
                                    .label = "It holds whoever is",
                                    .kind = Field::Kind::choice,
                                    .choices = types},
                                   {"left", "First group"},
                                   {"right", "Second group"}},
                                  html("<button>Define it</button>")));
}

Html show_group(PageRequest& request) {
  offer_sheet(request);
  if (request.file) return {};
  bool may_read = false;
  bool may_fill = false;
  bool may_set_rules = false;
  Html privileges;
  auto body = request.with.grouper->ask(request.caller, [&](View& view) {
    const auto& group = view.group(group_asked(request));
    request.title = group.name();
    may_read = view.may(group, Privilege::read);
    may_fill = view.may(group, Privilege::update) && !group.composite;
    may_set_rules = may_fill && view.may(group, Privilege::admin);
    auto parts = group_summary(request, view, group);
    if (view.may(group, Privilege::admin)) {
      parts += join_requests(request, view);
      privileges = privileges_section(request, view, group,
                                      names("view", "read", "update", "optin", "optout", "admin"));
    }
    if (may_read) parts += members_section(request, view, group);
    return may_read ? parts + composite_section(request, view, group) : parts;
  });
  if (may_fill) body += invitations_section(request, request.title);
  if (may_read) body += rules_section(request, request.title, may_set_rules);
  if (may_read) body += sheets_section(request, may_fill);
  if (may_read) body += why_section(request);
  return body + privileges;
}

std::string warn_of_deleting(PageRequest& request) {
  auto text = fmt::format("{} will be deleted for good, with its memberships and privileges.",
                          request.asked("name"));
  const auto uses = people::group_uses(request.with.people, request.caller, request.asked("name"));
  if (!uses.empty()) text += " These name it, and will no longer count anyone by it:\n";
  for (const auto& each : uses)
    text += fmt::format("\n{} {}: {}", each.kind, each.name, each.detail);
  return text;
}

std::string save_group(PageRequest& request) {
  request.with.grouper->change(request.caller, grouper::update_group, group_asked(request),
                               grouper::Update{.description = request.text("description")});
  request.with.grouper->change(request.caller, grouper::set_takes_requests, group_asked(request),
                               request.posted.has("requests"));
  return "The settings are saved.";
}

std::string compose_group(PageRequest& request) {
  auto& registry = *request.with.grouper;
  for (const auto* side : {"left", "right"})
    request.at(side, [&] {
      registry.ask(request.caller, grouper::get_group, GroupName(request.text(side)));
    });
  registry.change(request.caller, grouper::add_composite, group_asked(request),
                  request.choice<grouper::CompositeType>("type"), GroupName(request.text("left")),
                  GroupName(request.text("right")));
  return "The group is now a composite.";
}

template <grouper::RequestStatus Status>
std::string review_join(PageRequest& request) {
  request.with.grouper->change(request.caller, grouper::review_request, group_asked(request),
                               subject_given(request), grouper::RequestUpdate{Status});
  return fmt::format("The request is {}.", lower_ascii(name_of(Status)));
}

template <auto Change>
std::string change_group_privilege(PageRequest& request) {
  request.with.grouper->change(request.caller, Change, group_asked(request), subject_given(request),
                               request.choice<Privilege>("privilege"));
  return "The privileges are changed.";
}

}  // namespace

void add_group_screen(const Services& with, Screens& screens) {
  using OnGroups = grouper::Privileges<GroupName>;
  if (with.grouper == nullptr) return;
  screens.push_back({"group",
                     "Group",
                     "groups",
                     Need::user,
                     show_group,
                     {{"join", ask_to_join},
                      import_members_action(),
                      {"save", save_group},
                      {"compose", compose_group},
                      {"approve", review_join<grouper::RequestStatus::approved>},
                      {"reject", review_join<grouper::RequestStatus::rejected>,
                       [](PageRequest& request) {
                         return fmt::format("{} will not join, and cannot ask again.",
                                            request.text("subject"));
                       }},
                      {"grant", change_group_privilege<OnGroups::grant>},
                      {"revoke", change_group_privilege<OnGroups::revoke>, revoking_warning},
                      {"add",
                       [](PageRequest& request) {
                         const grouper::Term term{subject_given(request), request.date("starts"),
                                                  request.date("ends")};
                         request.with.grouper->change(request.caller, grouper::set_membership,
                                                      group_asked(request), term);
                         return request.text("subject") + " is added.";
                       }},
                      {"remove",
                       [](PageRequest& request) -> std::string {
                         request.with.grouper->change(request.caller, grouper::delete_member,
                                                      group_asked(request), subject_given(request));
                         return "The member is removed.";
                       },
                       [](PageRequest& request) {
                         return fmt::format("{} will at once lose all that comes from being in {}.",
                                            request.text("label"), request.asked("name"));
                       }},
                      {"dissolve",
                       [](PageRequest& request) -> std::string {
                         request.with.grouper->change(request.caller, grouper::delete_composite,
                                                      group_asked(request));
                         return "The group is now a plain one.";
                       },
                       [](PageRequest& request) {
                         return fmt::format("{} will have no members, until you add some.",
                                            request.asked("name"));
                       }},
                      {"delete",
                       [](PageRequest& request) -> std::string {
                         request.with.grouper->change(request.caller, grouper::delete_group,
                                                      group_asked(request));
                         request.next = address_of("groups");
                         return "The group is deleted.";
                       },
                       warn_of_deleting}}});
  std::ranges::move(rule_actions(), std::back_inserter(screens.back().actions));
  std::ranges::move(invitation_actions(), std::back_inserter(screens.back().actions));
}

}  // namespace gaards::console
