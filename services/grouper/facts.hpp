#pragma once

#include "model/grouper/types.hpp"
#include "services/platform/store/table.hpp"

// Grid Grouper's part of the store: only what someone decided. Whatever follows from that is
// worked out when it is asked for, and so cannot go stale.
namespace gaards::store {

template <>
struct Layout<grouper::Attribute> {
  static void fields(auto& archive, auto& r) { archive(r.name, r.value); }
};

template <>
struct Layout<grouper::AttributeDefinition> {
  static void fields(auto& archive, auto& r) { archive(r.name, r.required); }
};

template <>
struct Layout<grouper::GroupType> {
  static void fields(auto& archive, auto& r) { archive(r.name, r.attributes); }
};

template <>
struct Layout<grouper::Term> {
  static void fields(auto& archive, auto& r) { archive(r.subject, r.starts, r.ends); }
};

template <>
struct Layout<grouper::ImportRow> {
  static void fields(auto& archive, auto& r) { archive(r.row, r.term); }
};

}  // namespace gaards::store

namespace gaards::grouper {

/// Who did something, and when.
struct Stamp {
  Subject by;
  Time at;

  static void fields(auto& archive, auto& r) { archive(r.by, r.at); }
};

struct GrantRecord {
  Privilege privilege = Privilege::view;
  Subject subject;

  bool operator==(const GrantRecord&) const = default;
  static void fields(auto& archive, auto& r) { archive(r.privilege, r.subject); }
};

/// What stems and groups both store.
struct FolderRecord {
  std::string uuid;
  StemName parent;
  std::string extension;
  std::string display_extension;
  std::string description;
  Stamp created;
  Stamp modified;
  std::vector<GrantRecord> grants;

  /// Its own full name.
  std::string name() const { return parent.empty() ? extension : parent.str() + ":" + extension; }

  static void fields(auto& archive, auto& r) {
    archive(r.uuid, r.parent, r.extension, r.display_extension, r.description, r.created,
            r.modified, r.grants);
  }
};

struct StemRecord {
  FolderRecord folder;
  Stamp renamed;  ///< The last change of display extension, which modifies all below it too.

  static void fields(auto& archive, auto& r) { archive(r.folder, r.renamed); }
};

struct CompositeRecord {
  CompositeType type = CompositeType::set_union;
  Subject left;
  Subject right;
  Stamp made;
  Time removed = Time::max();

  static void fields(auto& archive, auto& r) {
    archive(r.type, r.left, r.right, r.made, r.removed);
  }
};

struct GroupRecord {
  FolderRecord folder;
  std::optional<CompositeRecord> composite;
  bool takes_requests = false;
  GroupAttributes custom;

  static void fields(auto& archive, auto& r) {
    archive(r.folder, r.composite, r.takes_requests, r.custom.types, r.custom.attributes);
  }
};

/// An immediate membership. Its subject is the last part of its key, or of its history record.
struct MemberRecord {
  Stamp granted;
  std::optional<Time> starts;
  std::optional<Time> ends;
  std::string source;  ///< The rule that gave it. Empty if a person did.

  static void fields(auto& archive, auto& r) { archive(r.granted, r.starts, r.ends, r.source); }
};

struct PastMemberRecord {
  Subject subject;
  MemberRecord membership;
  Time removed;

  static void fields(auto& archive, auto& r) { archive(r.subject, r.membership, r.removed); }
};

struct RequestStateRecord {
  std::string uuid;
  RequestStatus status = RequestStatus::pending;
  Stamp stamp;  ///< Without a subject until it is reviewed.
  std::optional<std::string> public_note;
  std::optional<std::string> admin_note;

  static void fields(auto& archive, auto& r) {
    archive(r.uuid, r.status, r.stamp, r.public_note, r.admin_note);
  }
};

struct RequestRecord {
  Stamp asked;
  RequestStateRecord state;
  std::vector<RequestStateRecord> history;
  std::string reason;  ///< What she said when she last asked.

  static void fields(auto& archive, auto& r) { archive(r.asked, r.state, r.history, r.reason); }
};

// A group is keyed by its UUID, which outlives a rename.
namespace tables {
using store::Table;

inline constexpr std::string_view graph_prefix = "grouper/graph/";
inline constexpr Table<StemRecord> stems("grouper/graph/stem/");        // folded name
inline constexpr Table<GroupRecord> groups("grouper/graph/group/");     // group
inline constexpr Table<MemberRecord> members("grouper/graph/member/");  // group, subject

inline constexpr Table<PastMemberRecord> past_members("grouper/past-member/");  // group, number
inline constexpr Table<CompositeRecord> past_composites(
    "grouper/past-composite/");                                        // group, number
inline constexpr Table<std::string> past_names("grouper/past-name/");  // deleted group
inline constexpr store::Counter past_numbers("grouper/next-past/");

inline constexpr Table<RequestRecord> requests("grouper/request/");  // group, subject
inline constexpr Table<GroupType> types("grouper/type/");            // folded name

}  // namespace tables
}  // namespace gaards::grouper
