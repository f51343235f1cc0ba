// What the other services keep about one person, or one group.
#include <algorithm>

#include "model/access/text.hpp"
#include "model/people/naming.hpp"
#include "services/access/administration.hpp"
#include "services/audit/service.hpp"
#include "services/cds/management.hpp"
#include "services/core/identity/finding.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/grouper/listings.hpp"
#include "services/people/lookup.hpp"
#include "services/vo/administration.hpp"

namespace gaards::people {
namespace {

using Facts = std::vector<Notice>;

constexpr int recent_records = 20;

/// A resource's name may itself be confidential, so those that she may not list are only counted.
void add_rules(const Core& core, const Caller& caller, const std::string& subject,
               std::string_view via, Facts& facts) {
  if (core.access == nullptr) return;
  std::size_t hidden = 0;
  const auto add = [&](const std::string& kind, const std::string& resource,
                       const std::string& text) {
    core.access->may_administer(caller, resource, access::may::list)
        ? facts.push_back({kind, resource, {}, text + std::string(via)})
        : void(++hidden);
  };
  const auto rules = rules_naming(*core.access, subject);
  for (const auto& each : rules.policies) add("policy", each.resource, access::describe(each));
  for (const auto& each : rules.rights) add("right", each.resource, access::describe(each));
  for (const auto& each : rules.ownerships) add("right", each.resource, "owner");
  if (hidden > 0)
    facts.push_back({"right",
                     "access decisions",
                     {},
                     fmt::format("{} on resources that you may not list{}", hidden, via)});
}

void add_privileges(grouper::View& view, grouper::NodeId grantee, Facts& facts) {
  const auto add = [&](const grouper::FolderNode& folder) {
    for (const auto& grant : folder.grants) {
      if (grant.grantee == grantee)
        facts.push_back({"right",
                         folder.parent == nullptr ? ":" : folder.name(),
                         {},
                         fmt::format("the privilege {}", name_of(grant.privilege))});
    }
  };
  for (const auto& [name, stem] : view.graph.stems()) {
    add(stem);
    for (const auto& [extension, id] : stem.groups) {
      const auto& group = *view.graph.group(id);
      if (std::ranges::count(group.grants, grantee, &grouper::Grant::grantee) > 0 &&
          view.may(group, grouper::Privilege::admin))
        add(group);
    }
  }
}

void add_groups(const Core& core, const Caller& caller, const GridIdentity& identity,
                Facts& facts) {
  if (core.groups == nullptr) return;
  core.groups->ask(caller, [&](grouper::View& view) {
    auto hers = view.party(grouper::Subject(identity.str()));
    for (const auto& each : get_members_groups(view, hers.subject, grouper::MembershipType::any)) {
      const bool is_direct = hers.belonging.is(*view.graph.group_named(each.name.str()),
                                               grouper::MemberFilter::immediate);
      facts.push_back({"group", each.name.str(), {}, is_direct ? "" : "through another group"});
    }
    add_privileges(view, hers.id(), facts);
    if (core.vo == nullptr) return;
    for (const auto& [name, role] : vo::roles_given_to(view.reader, identity.str())) {
      if (vo::is_in(view, name, "admins", caller.identity))
        facts.push_back({"right", name, {}, "the role " + role});
    }
  });
}

void add_roles(const Reader& reader, const Person& person, Facts& facts) {
  const auto& first = person.logins.front();
  for (const auto& grant : identity::role_grants(reader)) {
    if (grant.service == identity::local_admins.service
            ? first.is_local && grant.holder == first.user_id
            : grant.holder == person.identity.str())
      facts.push_back({"right",
                       grant.service,
                       {},
                       grant.role + (grant.target.size() > 1 ? " of " + grant.target : "")});
  }
}

void add_credentials(const Core& core, const Reader& reader, const GridIdentity& identity,
                     Facts& facts) {
  for (const auto& each : identity::certificates_issued_to(reader, identity)) {
    if (each.not_after <= core.people.clock.now()) continue;
    const auto listing = identity::ledger().listing(reader, each.serial);
    facts.push_back({"credential", fmt::format("certificate {}", each.serial), each.not_after,
                     listing == ca::Listing::none    ? "Valid"
                     : listing == ca::Listing::final ? "Revoked"
                                                     : "Suspended"});
  }
  for (const auto& each : identity::hosts_owned_by(reader, identity))
    facts.push_back({"credential", "host " + each.host,
                     each.issued ? each.issued->not_after : Time(),
                     std::string(name_of(each.status))});
}

void add_activity(const Core& core, const Caller& caller, const GridIdentity& identity,
                  Facts& facts) {
  if (core.cds != nullptr) {
    for (const auto& each : cds::find(*core.cds, caller, {.owner = identity})) {
      if (each.owner == identity && core.cds->is_live(each))
        facts.push_back({"credential", fmt::format("delegation {}", each.id), each.expires,
                         "To " + cds::describe(each.terms.policy)});
    }
  }
  if (core.sign_on != nullptr) {
    for (const auto& each : core.sign_on->sessions.of(identity))
      facts.push_back({"session", "opened at " + format_time(each.opened), each.last_used,
                       join(each.visitors, "; ")});
  }
  if (!core.oversight.is_reader(caller.identity)) return;
  auto records = core.oversight.search({.limit = recent_records, .person = identity.str()});
  std::ranges::reverse(records);
  for (const auto& [number, source, record] : records)
    facts.push_back({"audit", record.type, record.time,
                     fmt::format("{}, by {}. {}", record.target, record.reporter, record.message)});
}

}  // namespace

Overview overview(const Core& core, const Caller& caller, const std::string& name) {
  core.people.require(caller, rule("getPerson"));
  const auto match = find(core, caller, {name}, true).front();
  or_fault(faults::invalid_request, "There is no such person", [&] {
    if (identity_for(name, match); match.people.empty())
      throw Error("{}", match.warning.value_or("nobody here holds that identity"));
  });
  const auto identity = match.people.front().logins.front().identity;
  const bool sees_credentials = core.people.has_role(caller, Role::federation_admin);
  Overview made;
  add_groups(core, caller, identity, made.facts);
  const auto own = made.facts;
  add_rules(core, caller, identity.str(), "", made.facts);
  for (const auto& each : own) {
    if (each.kind == "group")
      add_rules(core, caller, each.name, ", through that group", made.facts);
  }
  std::erase_if(made.facts, [](const Notice& each) { return each.kind == "policy"; });
  core.people.store.read([&](const Reader& reader) {
    made.person = identity::describe_holder(core.people, reader, identity);
    add_roles(reader, made.person, made.facts);
    if (sees_credentials) add_credentials(core, reader, identity, made.facts);
  });
  add_activity(core, caller, identity, made.facts);
  return made;
}

std::vector<Notice> group_uses(const Core& core, const Caller& caller, const std::string& group) {
  Facts uses;
  const auto name = core.grouper().ask(caller, [&](grouper::View& view) {
    const auto& node = view.group(grouper::GroupName(group));
    view.require(node, grouper::Privilege::admin);
    for (const auto id : view.graph.parents(node.id))
      uses.push_back({"group", view.label(*view.graph.group(id)), {}, "has it as a member"});
    add_privileges(view, node.id, uses);
    std::erase_if(uses, [&](const Notice& each) { return each.name == node.name(); });
    if (core.vo == nullptr) return node.name();
    for (const auto& [vo, role] : vo::roles_given_to(view.reader, view.uuid(node)))
      uses.push_back({"role", vo, {}, role});
    const auto extension = fold(node.extension);
    if ((extension == "members" || extension == "admins") &&
        vo::is_open(view.reader, fold(node.parent->name())))
      uses.push_back({"organisation", node.parent->name(), {}, "its " + extension});
    return node.name();
  });
  add_rules(core, caller, name, "", uses);
  if (core.cds != nullptr) {
    for (const auto& each : cds::delegations_to(*core.cds, name))
      uses.push_back(
          {"delegation", std::to_string(each.id), each.expires, "of " + each.owner.str()});
  }
  for (const auto& [mapped, account] : core.sso_settings.grid_map.accounts) {
    if (fold(mapped) == fold(name))
      uses.push_back({"setting", "sso.gridmap.accounts", {}, "maps it to " + account});
  }
  return uses;
}

}  // namespace gaards::people
