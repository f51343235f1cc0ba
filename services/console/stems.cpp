// The tree of stems, and a user's own memberships.

#include "services/grouper/stems.hpp"
#include "services/console/folders.hpp"
#include "services/grouper/groups.hpp"
#include "services/grouper/members.hpp"
#include "services/grouper/pages.hpp"
#include "services/grouper/privileges.hpp"
#include "services/grouper/requests.hpp"

namespace gaards::console {
namespace {

using grouper::GroupName;
using grouper::Privilege;
using grouper::StemName;
using grouper::StemNode;
using grouper::View;

constexpr std::size_t most_siblings = 100;

bool leads_to(const StemNode& stem, const StemNode* target) {
  return target != nullptr && (target == &stem || leads_to(stem, target->parent));
}

/// Opened along the way to the current stem.
Html stem_tree(const StemNode& stem, const StemNode& current) {
  const auto label = html(R"(<a href="{}"{}>{}</a>)",
                          {address_of("groups", {{"stem", stem.name()}}),
                           &stem == &current ? html(R"( aria-current="true")") : Html(),
                           stem.parent == nullptr ? "All stems" : stem.extension});
  if (!leads_to(stem, &current) || stem.stems.empty()) return html("<li>{}</li>", {label});
  Html below;
  std::size_t seen = 0;
  for (const auto& [key, child] : stem.stems) {
    if (++seen <= most_siblings || leads_to(*child, &current)) below += stem_tree(*child, current);
  }
  if (seen > most_siblings)
    below += html(R"(<li class="quiet">Search for the other {}.</li>)",
                  {std::to_string(seen - most_siblings)});
  return html("<li>{}<ul>{}</ul></li>", {label, below});
}

Html search_results(PageRequest& request, View& view) {
  const Needle needle(request.asked("q"));
  const auto page = grouper::search_names(
      view, [&](std::string_view name) { return needle.is_in({name}); }, page_request(request));
  Rows rows;
  for (const auto& [name, is_group] : page.entries)
    rows.push_back({is_group ? group_link(name) : link("groups", {{"stem", name}}, name),
                    is_group ? "Group" : "Stem"});
  return table({"Name", "Kind"}, rows, "Nothing that you may see has that in its name.") +
         request.pager(page.next.value_or(""));
}

Html stem_content(PageRequest& request, View& view, const StemNode& stem) {
  const auto page = grouper::list_groups(view, StemName(stem.name()), page_request(request));
  Rows rows;
  for (const auto& each : page.entries)
    rows.push_back({link("group", {{"name", each.name.str()}}, each.extension), each.description,
                    each.is_composite ? badge("Composite") : Html()});
  const bool is_root = stem.parent == nullptr;
  auto body =
      (stem.description.empty() ? Html() : note(stem.description)) +
      table({"Group", "Description", ""}, rows,
            is_root ? "Choose a stem to see its groups." : "It has no group that you may see.") +
      request.pager(page.next.value_or(""));
  const Field name{"extension", "Name"};
  if (!is_root && view.may(stem, Privilege::create))
    body += request.drawer("New group", "add-group", {name}, "Create the group");
  if (!view.may(stem, Privilege::stem)) return section(is_root ? "All stems" : stem.name(), body);
  body += request.drawer("New stem", "add-stem", {name}, "Create the stem");
  if (!is_root && stem.stems.empty() && stem.groups.empty())
    body += html("<hr>") + request.button("delete", "Delete this stem");
  return section(is_root ? "All stems" : stem.name(), body) +
         privileges_section(request, view, stem, names("create", "stem"));
}

Html show_stems(PageRequest& request) {
  return request.with.grouper->ask(request.caller, [&](View& view) {
    const auto& stem = view.stem(StemName(request.asked("stem")));
    return request.search({{"q", "Name of a group or stem"}}) +
           html(
               R"(<div class="pair"><section><nav aria-label="Stems"><ul class="tree">{}</ul></nav></section><div>{}</div></div>)",
               {stem_tree(*view.graph.stem_named(""), stem),
                is_blank(request.asked("q")) ? stem_content(request, view, stem)
                                             : section("Found", search_results(request, view))});
  });
}

StemName stem_asked(const PageRequest& request) { return StemName(request.asked("stem")); }

template <auto Change>
std::string change_stem_privilege(PageRequest& request) {
  request.with.grouper->change(request.caller, Change, stem_asked(request), subject_given(request),
                               request.choice<Privilege>("privilege"));
  return "The privileges are changed.";
}

Html show_memberships(PageRequest& request) {
  return request.with.grouper->ask(request.caller, [&](View& view) {
    const auto page = grouper::list_groups_of(view, view.caller.subject, page_request(request));
    Rows rows;
    for (const auto& each : page.entries) {
      const auto& group = *view.graph.group_named(each.name.str());
      const bool may_leave = view.may(group, Privilege::optout) &&
                             view.graph.is_immediate(group, view.caller.id(), view.now);
      rows.push_back(
          {view.may(group, Privilege::view) ? group_link(each.name.str()) : Html(each.name.str()),
           each.description,
           may_leave ? request.button("leave", "Leave", {{"name", each.name.str()}}) : Html()});
    }
    Rows asked;
    for (const auto& each : grouper::own_requests(view))
      asked.push_back({view.may(*view.graph.group_named(each.group.name.str()), Privilege::view)
                           ? group_link(each.group.name.str())
                           : Html(each.group.name.str()),
                       badge(name_of(each.status)), when(each.requested),
                       each.public_note.value_or("")});
    return section("", table({"Group", "Description", ""}, rows, "You are in no group.") +
                           request.pager(page.next.value_or(""))) +
           section(
               "Ask to join",
               (asked.empty() ? Html() : table({"Group", "State", "Asked", "Answer"}, asked, "")) +
                   note(html("Give its full name, or {}.", {link("groups", {}, "look for it")})) +
                   request.form("join",
                                {{.name = "name",
                                  .label = "Group",
                                  .hint = "Such as trial:reviewers, or cardio:members for a VO",
                                  .blamed_for = {"*"}},
                                 reason_field},
                                html("<button>Ask to join</button>")));
  });
}

}  // namespace

std::string ask_to_join(PageRequest& request) {
  const GroupName group(request.text("name"));
  const auto reason = request.maybe("reason");
  reason ? request.with.grouper->change(request.caller, grouper::apply_to_join, group, *reason)
         : request.with.grouper->change(request.caller, grouper::request_membership, group);
  return "Your request waits for the group's administrators.";
}

void add_stem_screens(const Services& with, Screens& screens) {
  using OnStems = grouper::Privileges<StemName>;
  if (with.grouper == nullptr) return;
  screens.push_back({"memberships",
                     "Your groups",
                     "Groups",
                     Need::user,
                     show_memberships,
                     {{"join", ask_to_join},
                      {"leave",
                       [](PageRequest& request) {
                         request.with.grouper->change(request.caller, grouper::delete_member,
                                                      GroupName(request.text("name")),
                                                      grouper::Subject(request.caller.label()));
                         return fmt::format("You have left {}.", request.text("name"));
                       },
                       [](PageRequest& request) {
                         return fmt::format("You will lose all that you may do as a member of {}.",
                                            request.text("name"));
                       }}}});
  screens.push_back(
      {"groups",
       "All groups",
       "Groups",
       Need::user,
       show_stems,
       {{"add-group",
         [](PageRequest& request) {
           const auto name = request.text("extension");
           const auto made =
               request.with.grouper
                   ->change(request.caller, grouper::add_group, stem_asked(request), name, name)
                   .name.str();
           request.next = address_of("group", {{"name", made}});
           return fmt::format("The group {} is created.", made);
         }},
        {"add-stem",
         [](PageRequest& request) {
           const auto name = request.text("extension");
           const auto made =
               request.with.grouper
                   ->change(request.caller, grouper::add_stem, stem_asked(request), name, name)
                   .name.str();
           request.next = address_of("groups", {{"stem", made}});
           return fmt::format("The stem {} is created.", made);
         }},
        {"delete",
         [](PageRequest& request) -> std::string {
           request.with.grouper->change(request.caller, grouper::delete_stem, stem_asked(request));
           request.next = address_of("groups");
           return "The stem is deleted.";
         },
         [](PageRequest& request) {
           return fmt::format("The stem {} will be deleted, with the privileges on it.",
                              request.asked("stem"));
         }},
        {"grant", change_stem_privilege<OnStems::grant>},
        {"revoke", change_stem_privilege<OnStems::revoke>, revoking_warning}}});
}

}  // namespace gaards::console
