#include "services/grouper/members.hpp"

#include "services/core/identity/standing.hpp"
#include "services/grouper/nesting.hpp"
#include "services/grouper/requests.hpp"

namespace gaards::grouper {
namespace {

void archive(Edit& edit, const GroupNode& group, const Subject& subject,
             const MemberRecord& record) {
  tables::past_members.put(edit.txn, {subject, record, edit.now}, edit.uuid(group),
                           tables::past_numbers.next(edit.txn));
  tables::members.erase(edit.txn, edit.uuid(group), subject);
}

std::string member_name(const Party& member) {
  return member.group == nullptr ? member.subject.str() : member.group->name();
}

void touch(Edit& edit, const GroupNode& group) {
  auto record = edit.record_of(group);
  edit.save(record);
}

void require_for_member(Edit& edit, const GroupNode& group, const Party& member,
                        Privilege for_oneself) {
  edit.require(group, member.subject == edit.caller.subject ? for_oneself : Privilege::update);
}

/// The administrators' group keeps one membership that has no end, or nobody could mend anything.
void require_lasting_administrator(const Edit& edit, const GroupNode& group,
                                   const FaultType& refusal) {
  if (&group != edit.wheel()) return;
  std::vector<GridIdentity> lasting;
  tables::members.each(
      edit.txn,
      [&](std::string_view key, const MemberRecord& member) {
        if (!member.ends && member.starts.value_or(edit.now) <= edit.now)
          lasting.emplace_back(std::string(tables::members.part(key, 1)));
      },
      edit.uuid(group));
  if (!identity::can_any_act(edit.txn, lasting)) {
    throw Fault(
        refusal,
        "This would leave Grid Grouper without a lasting administrator. Appoint another first.");
  }
}

}  // namespace

Placed place_member(Edit& edit, const GroupNode& group, const Party& member, const Term& term) {
  if (group.composite)
    throw Fault(member_add_refused, "{} is a composite, and has no members of its own.",
                quote(group.name()));
  if (term.starts && term.ends && *term.ends <= *term.starts)
    throw Fault(member_add_refused, at_field("end"), "A membership must end after it starts.");
  if (&group == edit.wheel() &&
      (member.subject.str() == everyone || member.subject.str() == anonymous_subject)) {
    throw Fault(member_add_refused, "{} cannot be an administrator.", member.subject.str());
  }
  const auto former = tables::members.find(edit.txn, edit.uuid(group), member.subject);
  if (former && former->starts == term.starts && former->ends == term.ends &&
      former->source.empty())
    return Placed::unchanged;
  if (member.group != nullptr) check_nesting(edit, group, *member.group);
  if (former) archive(edit, group, member.subject, *former);
  tables::members.put(edit.txn, {edit.stamp(), term.starts, term.ends}, edit.uuid(group),
                      member.subject);
  if (former) require_lasting_administrator(edit, group, member_add_refused);
  edit.audit(former ? "MemberUpdated" : "MemberAdded", group.name(),
             member_name(member) + (term.starts ? " from " + format_time(*term.starts) : "") +
                 (term.ends ? " until " + format_time(*term.ends) : ""));
  return former ? Placed::changed : Placed::added;
}

void admit_member(Edit& edit, const GroupNode& group, const Party& member) {
  const auto former = tables::members.find(edit.txn, edit.uuid(group), member.subject);
  if (former && former->source.empty() && former->ends.value_or(Time::max()) > edit.now) {
    throw Fault(member_add_refused, "{} is a member of {} already{}.", quote(member.subject.str()),
                quote(group.name()),
                former->starts > edit.now
                    ? ", from " + format_time(former->starts.value_or(edit.now))
                    : "");
  }
  place_member(edit, group, member, {});
  touch(edit, group);
}

void extend_membership(Edit& edit, const GroupNode& group, const Subject& subject,
                       std::optional<Time> until) {
  const auto member = edit.party(subject);
  if (const auto former = tables::members.find(edit.txn, edit.uuid(group), member.subject);
      former && until)
    until = former->ends ? std::optional(std::max(*until, *former->ends)) : std::nullopt;
  if (place_member(edit, group, member, {.ends = until}) != Placed::unchanged) touch(edit, group);
}

void end_membership(Edit& edit, const GroupNode& group, const Party& member,
                    const FaultType& refusal) {
  const auto record = tables::members.find(edit.txn, edit.uuid(group), member.subject);
  if (!record)
    throw Fault(refusal, "{} is not an immediate member of {}.", quote(member.subject.str()),
                quote(group.name()));
  archive(edit, group, member.subject, *record);
  require_lasting_administrator(edit, group, refusal);
  close_request(edit, group, member.subject);
  edit.audit("MemberRemoved", group.name(), member_name(member));
}

void place_by_rule(Edit& edit, const GroupNode& group, const Subject& subject,
                   const std::string& source, Time until) {
  auto former = tables::members.find(edit.txn, edit.uuid(group), subject);
  const bool has_ended = former && former->ends.value_or(Time::max()) <= edit.now;
  if (former && !has_ended && former->source.empty()) return;
  if (former && !has_ended && former->source == source) {
    former->ends = until;
    return tables::members.put(edit.txn, *former, edit.uuid(group), subject);
  }
  if (former) archive(edit, group, subject, *former);
  tables::members.put(edit.txn, {edit.stamp(), {}, until, source}, edit.uuid(group), subject);
  edit.audit("MemberAdded", group.name(), fmt::format("{} by the rule {}", subject.str(), source));
}

std::string source_of_membership(const View& view, const GroupNode& group, const Subject& subject) {
  const auto record = tables::members.find(view.reader, view.uuid(group), subject);
  return record && record->ends > view.now ? record->source : "";
}

std::vector<Subject> members_by_rule(const View& view, const GroupNode& group,
                                     const std::string& source) {
  std::vector<Subject> found;
  tables::members.each(
      view.reader,
      [&](std::string_view key, const MemberRecord& member) {
        if (member.source == source && member.ends > view.now)
          found.emplace_back(std::string(tables::members.part(key, 1)));
      },
      view.uuid(group));
  return found;
}

void archive_members(Edit& edit, const GroupNode& group) {
  for (const auto* set : {&group.people, &group.subgroups}) {
    for (const auto id : *set) {
      const Subject subject(edit.graph.subject(id));
      archive(edit, group, subject, tables::members.get(edit.txn, edit.uuid(group), subject));
    }
  }
}

void add_member(Edit& edit, const GroupName& name, const Subject& subject) {
  const auto& group = edit.group(name);
  const auto member = edit.party(subject);
  require_for_member(edit, group, member, Privilege::optin);
  admit_member(edit, group, member);
}

void set_membership(Edit& edit, const GroupName& name, const Term& term) {
  const auto& group = edit.group(name);
  const auto member = edit.party(term.subject);
  edit.require(group, Privilege::update);
  if (place_member(edit, group, member, term) != Placed::unchanged) touch(edit, group);
}

void delete_member(Edit& edit, const GroupName& name, const Subject& subject) {
  const auto& group = edit.group(name);
  const auto member = edit.party(subject);
  require_for_member(edit, group, member, Privilege::optout);
  if (member.group != nullptr && !edit.may(*member.group, Privilege::view)) {
    throw Fault(member_delete_refused, "That member is a group that you may not view.");
  }
  end_membership(edit, group, member, member_delete_refused);
  touch(edit, group);
}

}  // namespace gaards::grouper
