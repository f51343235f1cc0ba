#include "services/grouper/view.hpp"

#include <algorithm>

#include "gsi/base/bytes.hpp"

namespace gaards::grouper {
namespace {

constexpr unsigned bit(Privilege privilege) { return 1U << static_cast<unsigned>(privilege); }

/// The privileges of which any one allows what this one does. On stems, neither implies the other.
constexpr unsigned sufficient_for(Privilege privilege) {
  if (privilege >= Privilege::create) return bit(privilege);
  if (privilege == Privilege::view) return bit(Privilege::create) - 1;
  const bool is_opting = privilege == Privilege::optin || privilege == Privilege::optout;
  return bit(privilege) | bit(Privilege::admin) | (is_opting ? bit(Privilege::update) : 0);
}

Party party_named(const Graph& graph, std::string text, Time now) {
  const auto id = graph.find_any_spelling(text);
  if (id != no_node) text = graph.subject(id);
  return {Subject(std::move(text)), {graph, id, now}, graph.group(id)};
}

std::string display_name_of(const FolderNode& node) {
  const auto above = node.parent == nullptr ? "" : display_name_of(*node.parent);
  return above.empty() ? node.display_extension : above + ":" + node.display_extension;
}

}  // namespace

MemberType Party::type() const {
  if (group != nullptr) return MemberType::group;
  const auto& text = subject.str();
  return text == everyone || text == superuser ? MemberType::other : MemberType::grid;
}

View::View(const store::Reader& its_reader, const Graph& its_graph, const Settings& its_settings,
           const Caller& who, Time instant)
    : reader(its_reader),
      graph(its_graph),
      settings(its_settings),
      now(instant),
      caller(party_named(its_graph, who.label(), instant)),
      all(party_named(its_graph, std::string(everyone), instant)) {}

const StemNode& View::stem(const StemName& name) const {
  const auto* found = graph.stem_named(name.str());
  if (found == nullptr) throw Fault(stem_not_found, "There is no stem {}.", quote(name.str()));
  return *found;
}

const GroupNode& View::group(const GroupName& name) {
  const auto* found = graph.group_named(name.str());
  if (found == nullptr || !may(*found, Privilege::view)) {
    throw Fault(group_not_found, "There is no group {} that you may view.", quote(name.str()));
  }
  return *found;
}

bool is_grid_subject(std::string_view text) {
  return text == anonymous_subject ||
         (text.starts_with('/') && text.find("CN=") != std::string_view::npos &&
          text.size() <= longest_name && !has_controls(text));
}

Party View::party(const Subject& subject) const {
  const auto& text = subject.str();
  auto found = party_named(graph, text, now);
  if (found.group == nullptr && text != everyone && text != superuser && !is_grid_subject(text)) {
    throw Fault(runtime_fault,
                "{} is not a subject. Give a grid identity such as /O=Grid/CN=name, a group's "
                "UUID, or GrouperAll.",
                quote(text));
  }
  return found;
}

bool View::is_member(Party& who, const GroupNode& of, MemberFilter kind) {
  return who.belonging.is(of, kind) || all.belonging.is(of, kind);
}

bool View::is_granted(Party& who, const FolderNode& target, unsigned privileges) {
  const auto counts = [&](const Grant& grant) { return (bit(grant.privilege) & privileges) != 0; };
  const auto is_direct = [&](const Grant& grant) {
    return counts(grant) && (grant.grantee == who.id() || grant.grantee == all.id());
  };
  const auto is_through_group = [&](const Grant& grant) {
    return counts(grant) && graph.group(grant.grantee) != nullptr &&
           is_member(who, *graph.group(grant.grantee));
  };
  return std::ranges::any_of(target.grants, is_direct) || is_wheel(who) ||
         std::ranges::any_of(target.grants, is_through_group);
}

bool View::holds(Party& who, const FolderNode& target, Privilege privilege) {
  return is_granted(who, target, bit(privilege));
}

bool View::may(const FolderNode& target, Privilege privilege) {
  return is_granted(caller, target, sufficient_for(privilege));
}

void View::require(const FolderNode& target, Privilege privilege) {
  if (may(target, privilege)) return;
  throw Fault(insufficient_privilege, "{} lacks the privilege '{}' on {}.", caller.subject.str(),
              name_of(privilege),
              target.parent == nullptr ? "the root stem" : quote(target.name()));
}

// Neither GrouperAll nor the anonymous caller gets in by way of a member group.
bool View::is_wheel(Party& who) const {
  const auto& text = who.subject.str();
  if (text == superuser) return true;
  return text != anonymous_subject && text != everyone && wheel() != nullptr &&
         who.belonging.is(*wheel());
}

void View::require_wheel() {
  if (!is_wheel(caller))
    throw Fault(insufficient_privilege, "This is only for the members of {}.", wheel_group);
}

void View::describe_folder(const FolderNode& node, Folder& folder) const {
  folder.display_name = display_name_of(node);
  folder.extension = node.extension;
  folder.display_extension = node.display_extension;
  folder.creator = Subject(graph.subject(node.creator));
  folder.created = node.created;
  folder.modifier = Subject(graph.subject(node.modifier));
  folder.modified = node.modified;
  for (const auto* above = node.parent; above != nullptr; above = above->parent) {
    if (above->renamed.at > folder.modified)
      std::tie(folder.modifier, folder.modified) = std::tie(above->renamed.by, above->renamed.at);
  }
}

Stem View::describe(const StemNode& stem) const {
  Stem described{{.uuid = stem.uuid, .description = stem.description}, StemName(stem.name())};
  describe_folder(stem, described);
  return described;
}

Group View::describe(const GroupNode& group) {
  Group described{
      {.uuid = uuid(group), .description = may(group, Privilege::read) ? group.description : ""},
      GroupName(group.name()),
      StemName(group.parent->name()),
      group.composite.has_value(),
      !group.factor_of.empty()};
  describe_folder(group, described);
  return described;
}

// A member's UUID is derived, so that asking about a subject stores nothing.
Member View::describe(const Party& member) const {
  const auto& text = member.subject.str();
  return {derived_uuid(graph.stems().begin()->second.uuid + text), member.subject,
          member.group == nullptr ? text : member.group->name(), member.type()};
}

std::string View::label(const GroupNode& group) {
  return may(group, Privilege::view) ? group.name() : "(a hidden group)";
}

void View::limit_listing(std::size_t entries) const {
  if (entries <= settings.longest_listing) return;
  throw Fault(runtime_fault,
              "The listing has more entries than the limit of {}. Use the paged listings of "
              "GridGrouperExtension.",
              settings.longest_listing);
}

void View::limit_paths(std::size_t paths) const {
  if (paths <= settings.most_paths) return;
  throw Fault(runtime_fault,
              "There are more paths than the limit of {}. Use getMembers, or explainMembership for "
              "one subject.",
              settings.most_paths);
}

}  // namespace gaards::grouper
