#include "services/federation/group_rules.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/saml/vocabulary.hpp"
#include "services/core/identity/federations.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/naming.hpp"
#include "services/grouper/members.hpp"
#include "services/grouper/registry.hpp"

namespace gaards::federation {
namespace {

using grouper::Edit;
using grouper::GroupNode;
using grouper::Privilege;
using grouper::View;

constexpr std::size_t most_rules = 100;
constexpr Duration longest_rule_lifetime = std::chrono::days(366);

/// Its group is a UUID. Its provider is a name, or the entity id of a federation's.
struct RuleRecord : GroupRule {
  static void fields(auto& archive, auto& r) {
    archive(r.group, r.provider, r.attribute, r.value, r.lifetime_seconds);
  }
};

constexpr store::Table<RuleRecord> rules_of("federation/rule-of/");  // group, source's hash

std::string key_of(const GroupRule& rule) { return to_hex(sha256(rule.source())); }

grouper::Registry& grouper_of(const Core& core) {
  if (core.groups == nullptr)
    throw Fault(faults::invalid_request, "This server does not host Grid Grouper.");
  return *core.groups;
}

const GroupNode& group_for(View& view, const std::string& name, Privilege needed) {
  const auto& group = view.group(grouper::GroupName(name));
  view.require(group, needed);
  return group;
}

std::string provider_for(const View& view, const std::string& given) {
  if (const auto id = identity::provider_named(view.reader, given);
      id && id != identity::own_idp_id)
    return identity::provider(view.reader, *id).name;
  const auto idp = identity::provider_with_entity(view.reader, given, view.now);
  if (!idp)
    throw Error(at_field("provider"), "there is no institution's provider {}", quote(given));
  return idp->id == 0 ? given : idp->name;
}

void end_memberships(Edit& edit, const GroupNode& group,
                     const std::vector<grouper::Subject>& members) {
  for (const auto& each : members)
    end_membership(edit, group, edit.party(each), grouper::member_delete_refused);
}

bool is_shown(const RuleRecord& rule, const identity::Asserted& asserted) {
  const auto* known = saml::known_attribute(rule.attribute);
  const auto is_same = [&](const std::string& value) {
    return known != nullptr && known->ignores_case ? lower_ascii(value) == lower_ascii(rule.value)
                                                   : value == rule.value;
  };
  if (rule.attribute == "mail" && asserted.is_address_unproven) return false;
  return std::ranges::any_of(asserted.attributes, [&](const auto& attribute) {
    return attribute.name == rule.attribute && std::ranges::any_of(attribute.values, is_same);
  });
}

std::vector<RuleRecord> rules_for(const Reader& reader, std::int64_t idp_id) {
  auto rules = rules_of.all(reader);
  if (rules.empty()) return rules;
  const auto idp = identity::provider(reader, idp_id);
  std::erase_if(rules, [&](const RuleRecord& each) {
    return each.provider != idp.name && each.provider != idp.connection.entity.id;
  });
  return rules;
}

}  // namespace

GroupRule set_group_rule(const Core& core, const Caller& caller, const GroupRule& given) {
  return grouper_of(core).change(caller, [&](Edit& edit) -> GroupRule {
    const auto& group = group_for(edit, given.group, Privilege::admin);
    const auto record = or_fault(faults::invalid_request, "The rule is refused", [&] {
      if (group.composite) throw Error("a composite has no members of its own");
      identity::check_text("attribute", given.attribute);
      identity::check_text("value", given.value);
      const auto lifetime = given.lifetime_seconds.value_or(usual_rule_lifetime.count());
      if (lifetime < 1 || lifetime > longest_rule_lifetime.count())
        throw Error(at_field("lifetime"), "its lifetime must be more than nothing and at most {}",
                    format_duration(longest_rule_lifetime));
      RuleRecord made{{edit.uuid(group), provider_for(edit, given.provider),
                       std::string(saml::usual_name(trim(given.attribute))),
                       std::string(trim(given.value)), lifetime}};
      if (!rules_of.has(edit.txn, made.group, key_of(made)) &&
          rules_of.all(edit.txn, made.group).size() >= most_rules)
        throw Error("a group may have at most {}", most_rules);
      return made;
    });
    rules_of.put(edit.txn, record, record.group, key_of(record));
    edit.audit("GroupUpdated", group.name(),
               fmt::format("Set the rule {}, for {}", record.source(),
                           format_duration(Duration(record.lifetime_seconds.value()))));
    return record;
  });
}

void remove_group_rule(const Core& core, const Caller& caller, const GroupRule& given) {
  grouper_of(core).change(caller, [&](Edit& edit) {
    const auto& group = group_for(edit, given.group, Privilege::admin);
    const auto named = identity::provider_with_entity(edit.txn, given.provider, edit.now);
    const auto found = rules_of.select(
        edit.txn,
        [&](const RuleRecord& each) {
          return (fold(each.provider) == fold(given.provider) ||
                  (named && each.provider == named->name)) &&
                 each.attribute == saml::usual_name(trim(given.attribute)) &&
                 each.value == trim(given.value);
        },
        edit.uuid(group));
    if (found.empty())
      throw Fault(faults::invalid_request, "{} has no rule {}.", quote(group.name()),
                  quote(given.source()));
    for (const auto& record : found) {
      rules_of.erase(edit.txn, record.group, key_of(record));
      end_memberships(edit, group, members_by_rule(edit, group, record.source()));
      edit.audit("GroupUpdated", group.name(), "Removed the rule " + record.source());
    }
  });
}

std::vector<GroupRule> group_rules(const Core& core, const Caller& caller,
                                   const std::string& group) {
  return grouper_of(core).ask(caller, [&](View& view) {
    const auto& node = group_for(view, group, Privilege::read);
    std::vector<GroupRule> listed;
    for (const auto& record : rules_of.all(view.reader, view.uuid(node))) {
      auto& rule = listed.emplace_back(record);
      rule.group = node.name();
      for (const auto& each : members_by_rule(view, node, rule.source()))
        rule.members.emplace_back(each.str());
      view.limit_listing(rule.members.size());
    }
    std::ranges::sort(listed, {}, &GroupRule::source);
    return listed;
  });
}

void apply_group_rules(const Core& core, const GridIdentity& identity,
                       const identity::Proof& proof) {
  if (proof.idp_id == identity::own_idp_id || core.people.store.read([&](const Reader& reader) {
        return rules_for(reader, proof.idp_id).empty();
      }))
    return;
  grouper_of(core).change(grouper::Registry::system(), [&](Edit& edit) {
    const grouper::Subject subject(identity.str());
    std::map<std::string, std::vector<RuleRecord>> by_group;
    for (auto& rule : rules_for(edit.txn, proof.idp_id))
      by_group[rule.group].push_back(std::move(rule));
    for (auto& [uuid, rules] : by_group) {
      const auto* group = edit.graph.group(edit.graph.find(uuid));
      if (group == nullptr || group->composite) continue;
      const bool is_by_these =
          std::ranges::count(rules, source_of_membership(edit, *group, subject),
                             &RuleRecord::source) > 0;
      std::erase_if(rules, [&](const RuleRecord& each) { return !is_shown(each, proof.asserted); });
      if (const auto best = std::ranges::max_element(rules, {}, &RuleRecord::lifetime_seconds);
          best != rules.end()) {
        place_by_rule(edit, *group, subject, best->source(),
                      edit.now + Duration(best->lifetime_seconds.value()));
      } else if (is_by_these) {
        end_memberships(edit, *group, {subject});
      }
    }
  });
}

}  // namespace gaards::federation
