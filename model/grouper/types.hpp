#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/named.hpp"
#include "gsi/base/time.hpp"

// What Grid Grouper and its clients exchange.
namespace gaards::grouper {

/// Extensions joined by colons, such as "trial:site1". The root stem's name is empty.
using StemName = Named<struct StemNameTag>;
using GroupName = Named<struct GroupNameTag>;

/// A grid identity, a group's UUID, or one of the three below.
using Subject = Named<struct SubjectTag>;
inline constexpr std::string_view everyone = "GrouperAll";
inline constexpr std::string_view superuser = "GrouperSystem";
inline constexpr std::string_view anonymous_subject = "<anonymous>";

/// Its members hold every privilege on everything.
inline constexpr std::string_view wheel_group = "grouperadministration:gridgrouperadministrators";

/// What stems and groups both have.
struct Folder {
  std::string uuid;
  std::string display_name;
  std::string extension;
  std::string display_extension;
  std::string description;
  Subject creator;
  Time created;
  Subject modifier;
  Time modified;
};

struct Stem : Folder {
  StemName name;
};

struct Group : Folder {
  GroupName name;
  StemName parent;
  bool is_composite = false;  ///< It is defined from two others: HasComposite on the wire.
  bool is_factor = false;     ///< Another is defined from it: IsComposite on the wire.
};

/// What is absent is kept. A stem's extension cannot change.
struct Update {
  std::optional<std::string> extension;
  std::optional<std::string> display_extension;
  std::optional<std::string> description;
};

enum class MemberType { group, grid, other };
constexpr auto enum_names(MemberType) { return names("GrouperGroup", "Grid", "Other"); }

struct Member {
  std::string uuid;
  Subject subject;
  std::string name;  ///< A group's full name, or else the subject.
  MemberType type = MemberType::grid;
};

/// Effective members belong through a member group; that excludes the other two kinds.
enum class MemberFilter { all, immediate, effective, composite };
constexpr auto enum_names(MemberFilter) {
  return names("All", "ImmediateMembers", "EffectiveMembers", "CompositeMembers");
}

enum class MembershipType { any, immediate, effective };
constexpr auto enum_names(MembershipType) {
  return names("Any", "ImmediateMembers", "EffectiveMembers");
}

/// One path from a group to a member.
struct Membership {
  Member member;
  Group group;
  std::optional<Group> via;  ///< The group nearest to the member, if that is another.
  int depth = 0;
};

enum class CompositeType { set_union, intersection, complement };
constexpr auto enum_names(CompositeType) { return names("Union", "Intersection", "Complement"); }

/// The first six are held on groups, and the last two on stems.
enum class Privilege { admin, optin, optout, read, update, view, create, stem };
constexpr auto enum_names(Privilege) {
  return names("admin", "optin", "optout", "read", "update", "view", "create", "stem");
}

/// One grant through which a subject holds a privilege.
struct HeldPrivilege {
  std::string target;  ///< The name of the group or stem.
  Privilege privilege = Privilege::view;
  Subject subject;
  std::string implementation;
  bool is_revocable = false;
  Subject owner;
};

enum class Relation { all_of, any_of };
constexpr auto enum_names(Relation) { return names("AND", "OR"); }

enum class Wanted { member_of, not_member_of };
constexpr auto enum_names(Wanted) { return names("MEMBER_OF", "NOT_MEMBER_OF"); }

struct Query {
  GroupName group;
  std::optional<Wanted> wanted = Wanted::member_of;
};

/// Its expressions are evaluated before its queries, and only until the answer is known.
struct Expression {
  std::optional<Relation> relation = Relation::all_of;
  std::vector<Query> queries;
  std::vector<Expression> expressions;
};

enum class RequestStatus { all, pending, approved, rejected, removed };
constexpr auto enum_names(RequestStatus) {
  return names("All", "Pending", "Approved", "Rejected", "Removed");
}

struct RequestUpdate {
  std::optional<RequestStatus> status;
  std::optional<std::string> public_note;
  std::optional<std::string> admin_note;
};

/// The state of a request to join, now or at one point of its history.
struct RequestState {
  std::string uuid;
  RequestStatus status = RequestStatus::pending;
  std::optional<Member> reviewer;
  Time time;  ///< Of the review, or in the history of the change.
  std::optional<std::string> public_note;
  std::optional<std::string> admin_note;
};

struct MembershipRequest : RequestState {
  Group group;
  Subject requestor;
  Time requested;
  std::vector<RequestState> history;
};

struct AttributeDefinition {
  std::string name;
  bool required = false;
};

struct GroupType {
  std::string name;
  std::vector<AttributeDefinition> attributes;
};

struct Attribute {
  std::string name;
  std::string value;
};

struct GroupAttributes {
  std::vector<std::string> types;
  std::vector<Attribute> attributes;
};

struct AttributeUpdate {
  std::vector<std::string> add_types;
  std::vector<std::string> remove_types;
  std::vector<Attribute> attributes;  ///< An empty value clears one.
};

/// A membership that holds from `starts`, and before `ends`.
struct Term {
  Subject subject;
  std::optional<Time> starts;
  std::optional<Time> ends;
};

struct ImportRow {
  int row = 0;
  Term term;
};

struct ImportCounts {
  int added = 0;
  int changed = 0;
  int removed = 0;
};

enum class ImportEffect { none, add, change, remove };
constexpr auto enum_names(ImportEffect) { return names("none", "add", "change", "remove"); }

struct ImportChange {
  Term term;
  std::string name;  ///< A group's full name, or else the subject.
  ImportEffect effect = ImportEffect::none;
};

struct Check {
  GroupName group;
  Subject subject;
};

struct Answer {
  bool member = false;
  std::optional<std::string> refusal;
};

/// One line of an explanation. Deeper steps explain the one before them.
struct Step {
  int depth = 0;
  std::string group;
  bool member = false;
  std::string reason;
};

struct MemberEntry {
  Term term;
  std::string name;
  std::optional<std::string> via;  ///< The group that holds it directly, if that is another.
  std::optional<Subject> granted_by;
  std::optional<Time> granted_at;
};

struct PageRequest {
  std::optional<std::string> after;  ///< The `next` of the page before.
  std::optional<int> limit;
};

template <class Entry>
struct Page {
  std::vector<Entry> entries;
  std::optional<std::string> next;  ///< Absent on the last page.
};

}  // namespace gaards::grouper
