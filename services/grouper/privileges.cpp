#include "services/grouper/privileges.hpp"

#include <algorithm>

namespace gaards::grouper {
namespace {

const StemNode& target_named(View& view, const StemName& name) { return view.stem(name); }
const GroupNode& target_named(View& view, const GroupName& name) { return view.group(name); }

template <class Name>
constexpr bool on_stems = std::same_as<Name, StemName>;

template <class Name>
Privilege fitting(std::optional<Privilege> given) {
  const auto privilege = required(given, "privilege");
  if ((privilege >= Privilege::create) != on_stems<Name>) {
    throw Fault(runtime_fault, "'{}' is not a privilege on {}.", name_of(privilege),
                on_stems<Name> ? "stems" : "groups");
  }
  return privilege;
}

Privilege needed_to_grant(Privilege privilege) {
  if (privilege >= Privilege::create) return Privilege::stem;
  return privilege == Privilege::optin || privilege == Privilege::optout ? Privilege::update
                                                                         : Privilege::admin;
}

template <class Name>
void set_grant(Edit& edit, const Name& name, const Subject& subject, std::optional<Privilege> given,
               bool granted) {
  const auto& refusal = granted ? grant_refused : revoke_refused;
  const auto& target = target_named(edit, name);
  const auto grantee = edit.party(subject);
  const GrantRecord grant{fitting<Name>(given), subject};
  edit.require(target, needed_to_grant(grant.privilege));
  if (grantee.group != nullptr && !edit.may(*grantee.group, Privilege::view))
    throw Fault(refusal, "That is a group that you may not view.");
  auto record = edit.record_of(target);
  const bool had = std::erase(record.folder.grants, grant) > 0;
  if (had == granted) {
    throw Fault(refusal, "{} has {} direct grant of '{}' on {}.", quote(subject.str()),
                had ? "already a" : "no", name_of(grant.privilege), quote(target.name()));
  }
  if (granted) record.folder.grants.push_back(grant);
  edit.save(record);
  edit.audit(granted ? "PrivilegeGranted" : "PrivilegeRevoked", target.name(),
             fmt::format("{}: {}", name_of(grant.privilege), edit.describe(grantee).name));
}

/// For each path from `group` down to the subject, the last group on it.
void collect_holders(View& view, Belonging& belonging, const GroupNode& group,
                     std::vector<NodeId>& holders) {
  if (belonging.is(group, group.composite ? MemberFilter::composite : MemberFilter::immediate))
    holders.push_back(group.id);
  view.limit_paths(holders.size());
  for (const auto* way : belonging.ways_into(group, false))
    collect_holders(view, belonging, *way, holders);
}

/// Those through whom a grant reaches the party: itself, everyone, or the groups that hold it.
std::vector<NodeId> owners_of(View& view, Party& party, const Grant& grant) {
  if (grant.grantee == party.id() || grant.grantee == view.all.id()) return {grant.grantee};
  std::vector<NodeId> owners;
  if (const auto* group = view.graph.group(grant.grantee)) {
    collect_holders(view, party.belonging, *group, owners);
    if (party.id() != view.all.id()) collect_holders(view, view.all.belonging, *group, owners);
  }
  return owners;
}

}  // namespace

template <class Name>
void Privileges<Name>::grant(Edit& edit, const Name& name, const Subject& subject,
                             std::optional<Privilege> privilege) {
  set_grant(edit, name, subject, privilege, true);
}

template <class Name>
void Privileges<Name>::revoke(Edit& edit, const Name& name, const Subject& subject,
                              std::optional<Privilege> privilege) {
  set_grant(edit, name, subject, privilege, false);
}

template <class Name>
bool Privileges<Name>::has(View& view, const Name& name, const Subject& subject,
                           std::optional<Privilege> privilege) {
  const auto& target = target_named(view, name);
  auto party = view.party(subject);
  return privilege && view.holds(party, target, fitting<Name>(privilege));
}

template <class Name>
std::vector<HeldPrivilege> Privileges<Name>::held(View& view, const Name& name,
                                                  const Subject& subject) {
  const auto& target = target_named(view, name);
  auto party = view.party(subject);
  const auto implementation = fmt::format("edu.internet2.middleware.grouper.Grouper{}Adapter",
                                          on_stems<Name> ? "Naming" : "Access");
  std::vector<HeldPrivilege> entries;
  for (const auto& grant : target.grants) {
    for (const auto owner : owners_of(view, party, grant)) {
      entries.push_back({target.name(), grant.privilege, subject, implementation,
                         grant.grantee == party.id(), Subject(view.graph.subject(owner))});
    }
    view.limit_paths(entries.size());
  }
  std::ranges::stable_sort(entries, {}, &HeldPrivilege::privilege);
  return entries;
}

template <class Name>
std::vector<Subject> Privileges<Name>::holders(View& view, const Name& name,
                                               std::optional<Privilege> privilege) {
  const auto& target = target_named(view, name);
  const auto wanted = fitting<Name>(privilege);
  if (!on_stems<Name> && !view.may(target, needed_to_grant(wanted))) return {};
  std::set<NodeId> ids;
  MemberSets sets(view.graph, view.now);
  for (const auto& grant : target.grants) {
    if (grant.privilege != wanted) continue;
    ids.insert(grant.grantee);
    // Granting needs only `view` on a group, and must not be a way to list it.
    if (const auto* group = view.graph.group(grant.grantee);
        group != nullptr && view.may(*group, Privilege::read)) {
      const auto members = sets.of(*group);
      ids.insert(members.begin(), members.end());
    }
    view.limit_listing(ids.size());
  }
  std::vector<Subject> subjects;
  subjects.reserve(ids.size());
  for (const auto id : ids) subjects.emplace_back(view.graph.subject(id));
  return subjects;
}

template struct Privileges<StemName>;
template struct Privileges<GroupName>;

}  // namespace gaards::grouper
