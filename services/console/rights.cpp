// Administering resources and rights, and trying a decision.

#include "model/access/text.hpp"
#include "services/access/administration.hpp"
#include "services/console/screens.hpp"

namespace gaards::console {
namespace {

Html decision_box(PageRequest& request) {
  auto body =
      request.search({{"who", "Person"}, {"operation", "Operation"}, {"on", "Resource"}}, "Try it");
  try {
    if (const auto resource = request.maybe("on")) {
      const access::Asker asker{
          GridIdentity(request.maybe("who") ? request.person("who") : request.caller.label())};
      const auto decision =
          request.with.access
              ->decide(request.caller, {{*resource, request.text("operation")}}, asker, true)
              .front();
      Html reasons;
      for (const auto& each : decision.reasons) reasons += html("<li>{}</li>", {each});
      body += html(R"(<div id="decision">{}<ul>{}</ul></div>)",
                   {badge(decision.allowed ? "Allowed" : "Denied"), reasons});
    }
  } catch (const Fault& fault) {
    body += container::alert(fault.what());
  }
  return section("Try a decision", body);
}

Html types_section(PageRequest& request) {
  Rows rows;
  for (const auto& type : list_types(*request.with.access, request.caller)) {
    Html roles;
    for (const auto& role : type.roles) roles += html("<div>{}</div>", {access::describe(role)});
    rows.push_back({link("rights", {{"resource", type.name}}, type.name), roles,
                    join(type.owner_operations, ", "),
                    type.name == "access"
                        ? Html()
                        : request.button("remove-type", "Remove", {{"type", type.name}})});
  }
  return section(
      "Types of resources",
      table({"Type", "Roles", "An owner may", ""}, rows, "You administer no whole type.") +
          request.drawer("Define a type, or replace one", "type",
                         {{.name = "type", .label = "Type's name"},
                          {.name = "roles",
                           .label = "Roles",
                           .hint = "Such as REVIEWER=view MANAGER=read,edit",
                           .blamed_for = {"*"}},
                          {.name = "owner",
                           .label = "An owner may",
                           .is_optional = true,
                           .hint = "Such as read,delete"}},
                         "Define"));
}

Html rules_table(PageRequest& request, const std::string& resource) {
  struct Line {
    std::string resource;
    std::string_view kind;
    std::string text;
    const access::Right* right = nullptr;
  };
  const auto rules = find_rules(*request.with.access, request.caller, resource);
  std::vector<Line> lines;
  lines.reserve(rules.policies.size() + rules.ownerships.size() + rules.rights.size());
  for (const auto& each : rules.policies)
    lines.push_back({each.resource, "Policy", access::describe(each)});
  for (const auto& each : rules.ownerships)
    lines.push_back({each.resource, "Owner", each.owner.value_or(GridIdentity()).str()});
  for (const auto& each : rules.rights)
    lines.push_back(
        {each.resource, each.is_exception ? "Exception" : "Right", access::describe(each), &each});
  std::erase_if(lines, [needle = Needle(request.asked("q"))](const Line& line) {
    return !needle.is_in({line.resource, line.text});
  });
  std::ranges::stable_sort(lines, {}, &Line::resource);
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& line = lines[index];
    Pairs which{{"at", line.resource}, {"kind", std::string(line.kind)}, {"label", line.text}};
    if (line.right != nullptr)
      which.insert(which.end(), {{"role", line.right->role}, {"subject", line.right->subject}});
    return {line.resource, badge(line.kind),
            Html(line.text) +
                request.state_badge(line.right == nullptr ? line.text : line.right->subject),
            request.button("remove", "Remove", which)};
  };
  return request.paged({"Resource", "Kind", "Rule", ""}, lines.size(), row,
                       "There is no such rule at or below it.");
}

Html rules_section(PageRequest& request) {
  const auto resource = request.text("resource");
  auto body =
      request.search({{"resource", "At and below the resource"}, {"q", "That mention"}}, "Show");
  if (resource.empty())
    return section("Rules", body + note("Choose a type above, or give a resource."));
  try {
    body += rules_table(request, resource);
  } catch (const Fault& fault) {
    return section("Rules", body + container::alert(fault.what()));
  }
  const Field at{.name = "at", .label = "Resource", .value = resource};
  body += request.drawer("Give a right, or make an exception", "right",
                         {at,
                          {"role", "Role"},
                          {.name = "subject",
                           .label = "Who",
                           .hint = "A person, or a group's name",
                           .blamed_for = {"*"}},
                          {"exception", "It is an exception, which denies", Field::Kind::box}},
                         "Save the rule");
  body += request.drawer(
      "Name an owner", "owner",
      {at, {.name = "subject", .label = "Who", .hint = person_hint, .blamed_for = {"*"}}},
      "Save the owner");
  body += request.drawer("Set a policy", "policy",
                         {at,
                          {.name = "combinator",
                           .label = "Combined by",
                           .kind = Field::Kind::choice,
                           .choices = choices_of(enum_names(access::Combinator{}))},
                          {.name = "evaluators",
                           .label = "Evaluators",
                           .kind = Field::Kind::pem,
                           .value = "roles\nowner",
                           .hint = "One to a line, such as groups(view)=trial:staff",
                           .blamed_for = {"*"}}},
                         "Save the policy");
  return section("Rules", body);
}

Html show_rights(PageRequest& request) {
  auto body = decision_box(request);
  body += types_section(request);
  return body + rules_section(request);
}

std::string define_type_given(PageRequest& request) {
  access::ResourceType type{
      request.text("type"), {}, access::parse_operations(request.text("owner"))};
  const auto roles = request.text("roles");
  request.at("roles", [&] {
    for (const auto each : split(roles, ' ')) {
      if (!each.empty()) type.roles.push_back(access::parse_role(each));
    }
  });
  define_type(*request.with.access, request.caller, type);
  request.next = address_of("rights", {{"resource", type.name}});
  return "The type is defined.";
}

std::string set_policy_given(PageRequest& request) {
  access::Policy policy{request.text("at"), request.choice<access::Combinator>("combinator"), {}};
  const auto text = request.text("evaluators");
  request.at("evaluators", [&] {
    for (const auto line : lines_of(text)) {
      if (!is_blank(line)) policy.evaluators.push_back(access::parse_evaluator(trim(line)));
    }
  });
  set_policy(*request.with.access, request.caller, policy);
  return "The policy is saved.";
}

std::string remove_rule(PageRequest& request) {
  const auto& decider = *request.with.access;
  const auto kind = request.text("kind");
  if (kind == "Policy") {
    remove_policy(decider, request.caller, request.text("at"));
  } else if (kind == "Owner") {
    set_owner(decider, request.caller, {request.text("at"), std::nullopt});
  } else {
    remove_right(decider, request.caller,
                 {request.text("at"), request.text("role"), request.posted.text("subject")});
  }
  return "The rule is removed.";
}

}  // namespace

void add_rights_screen(const Services& with, Screens& screens) {
  if (with.access == nullptr) return;
  screens.push_back(
      {"rights",
       "Resources and rights",
       "Access",
       Need::rights_admin,
       show_rights,
       {{"type", define_type_given},
        {"policy", set_policy_given},
        {"right",
         [](PageRequest& request) -> std::string {
           set_right(*request.with.access, request.caller,
                     {request.text("at"), request.text("role"), request.person_or_group("subject"),
                      request.posted.has("exception")});
           return "The rule is saved.";
         }},
        {"owner",
         [](PageRequest& request) -> std::string {
           set_owner(*request.with.access, request.caller,
                     {request.text("at"), GridIdentity(request.person("subject"))});
           return "The owner is saved.";
         }},
        {"remove", remove_rule,
         [](PageRequest& request) {
           return fmt::format(
               "On {}, this will no longer hold: {}. {}", request.text("at"), request.text("label"),
               request.text("kind") == "Exception" ? "What it withholds may then be open."
                                                   : "The rules above it will decide instead.");
         }},
        {"remove-type",
         [](PageRequest& request) -> std::string {
           remove_type(*request.with.access, request.caller, request.text("type"));
           return "The type is removed.";
         },
         [](PageRequest& request) {
           return fmt::format(
               "The type {} will be removed with its policies and owners. All access "
               "to it is then denied.",
               request.text("type"));
         }}}});
}

}  // namespace gaards::console
