// The rules by which identity providers fill a group.

#include "services/federation/group_rules.hpp"
#include "services/console/folders.hpp"

namespace gaards::console {
namespace {

federation::GroupRule rule_given(const PageRequest& request) {
  return {request.asked("name"), request.text("provider"), request.text("attribute"),
          request.text("value")};
}

}  // namespace

Html rules_section(PageRequest& request, const std::string& group, bool may_change) {
  Rows rows;
  for (const auto& each : group_rules(request.with.federation, request.caller, group)) {
    rows.push_back({each.provider, each.attribute, each.value,
                    format_duration(Duration(each.lifetime_seconds.value())),
                    std::to_string(each.members.size()),
                    may_change ? request.button("remove-rule", "Remove",
                                                {{"provider", each.provider},
                                                 {"attribute", each.attribute},
                                                 {"value", each.value}})
                               : Html()});
  }
  if (!may_change && rows.empty()) return {};
  auto body = table({"Provider", "Attribute", "Value", "Lasts", "Members", ""}, rows,
                    "No provider puts its users into this group.");
  if (may_change)
    body += request.drawer("Add a rule", "rule",
                           {{.name = "provider",
                             .label = "Identity provider",
                             .hint = "Its name or entity id",
                             .blamed_for = {"*"}},
                            {.name = "attribute",
                             .label = "Attribute or claim",
                             .hint = "Such as eduPersonEntitlement or groups"},
                            {"value", "Value"},
                            {.name = "lifetime",
                             .label = "A membership lasts",
                             .value = format_duration(federation::usual_rule_lifetime),
                             .hint = "From her last login"}},
                           "Add the rule");
  return section("Members from institutions", body);
}

std::vector<Action> rule_actions() {
  return {{"rule",
           [](PageRequest& request) -> std::string {
             auto rule = rule_given(request);
             rule.lifetime_seconds = request.duration("lifetime").count();
             set_group_rule(request.with.federation, request.caller, rule);
             return "The rule applies to each user from her next login.";
           }},
          {"remove-rule",
           [](PageRequest& request) -> std::string {
             remove_group_rule(request.with.federation, request.caller, rule_given(request));
             return "The rule is removed.";
           },
           [](PageRequest& request) {
             return fmt::format("Those whom the rule has put into {} will leave it at once.",
                                request.asked("name"));
           }}};
}

}  // namespace gaards::console
