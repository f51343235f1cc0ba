#pragma once

#include "model/common/records_wire.hpp"
#include "model/grouper/types.hpp"

namespace gaards::wire {

/// For an element that must be there, and that says nothing.
template <class Map>
void always_empty(const Map& /*map*/, auto& wire) {
  if constexpr (std::same_as<Map, Writer>) wire = "";
}

template <>
struct Mapping<groups__StemIdentifier> {
  static void fields(auto& map, auto& plain, auto& wire) {
    always_empty(map, wire.gridGrouperURL);
    map(plain, wire.stemName);
  }
};

template <>
struct Mapping<groups__GroupIdentifier> {
  static void fields(auto& map, auto& plain, auto& wire) {
    always_empty(map, wire.gridGrouperURL);
    map(plain, wire.GroupName);
  }
};

template <>
struct Mapping<groups__StemDescriptor> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.uuid, wire.UUID);
    map(plain.name, wire.Name);
    map(plain.display_name, wire.DisplayName);
    map(plain.extension, wire.Extension);
    map(plain.display_extension, wire.DisplayExtension);
    map(plain.description, wire.Description);
    always_empty(map, wire.CreateSource);
    map(plain.creator, wire.CreateSubject);
    map(plain.created, wire.CreateTime);
    always_empty(map, wire.ModifySource);
    map(plain.modifier, wire.ModifySubject);
    map(plain.modified, wire.ModifyTime);
  }
};

template <>
struct Mapping<groups__GroupDescriptor> {
  static void fields(auto& map, auto& plain, auto& wire) {
    Mapping<groups__StemDescriptor>::fields(map, plain, wire);
    map(plain.parent, wire.ParentStem);
    map(plain.is_composite, wire.HasComposite);
    map(plain.is_factor, wire.IsComposite);
  }
};

template <>
struct Mapping<groups__StemUpdate> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.display_extension, wire.DisplayExtension);
    map(plain.description, wire.Description);
  }
};

template <>
struct Mapping<groups__GroupUpdate> {
  static void fields(auto& map, auto& plain, auto& wire) {
    Mapping<groups__StemUpdate>::fields(map, plain, wire);
    map(plain.extension, wire.Extension);
  }
};

template <>
struct Mapping<groups__MemberDescriptor> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.uuid, wire.UUID);
    map(plain.subject, wire.SubjectId);
    map(plain.name, wire.SubjectName);
    map(plain.type, wire.MemberType);
  }
};

template <>
struct Mapping<groups__MembershipDescriptor> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.member, wire.Member);
    map(plain.group, wire.Group);
    map(plain.via, wire.ViaGroup);
    map(plain.depth, wire.Depth);
  }
};

struct PrivilegeMapping {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.privilege, wire.PrivilegeType);
    map(plain.subject, wire.Subject);
    map(plain.implementation, wire.ImplementationClass);
    map(plain.is_revocable, wire.IsRevokable);
    map(plain.owner, wire.Owner);
  }
};

template <>
struct Mapping<groups__GroupPrivilege> {
  static void fields(auto& map, auto& plain, auto& wire) {
    PrivilegeMapping::fields(map, plain, wire);
    map(plain.target, wire.GroupName);
  }
};

template <>
struct Mapping<groups__StemPrivilege> {
  static void fields(auto& map, auto& plain, auto& wire) {
    PrivilegeMapping::fields(map, plain, wire);
    map(plain.target, wire.StemName);
  }
};

template <>
struct Mapping<groups__MembershipExpression> {
  static void fields(const Writer& map, const grouper::Expression& plain,
                     groups__MembershipExpression& wire);
  static void fields(const Reader& map, grouper::Expression& plain,
                     const groups__MembershipExpression& wire);
};

template <>
struct Mapping<groups__MembershipRequestUpdate> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.status, wire.Status);
    map(plain.public_note, wire.PublicNote);
    map(plain.admin_note, wire.AdminNote);
  }
};

struct RequestStateMapping {
  static void fields(auto& map, auto& plain, auto& wire) {
    Mapping<groups__MembershipRequestUpdate>::fields(map, plain, wire);
    map(plain.uuid, wire.UUID);
    map(plain.reviewer, wire.Reviewer);
  }
};

template <>
struct Mapping<groups__MembershipRequestHistoryDescriptor> {
  static void fields(auto& map, auto& plain, auto& wire) {
    RequestStateMapping::fields(map, plain, wire);
    map(plain.time, wire.UpdateDate);
  }
};

template <>
struct Mapping<groups__MembershipRequestDescriptor> {
  static void fields(auto& map, auto& plain, auto& wire) {
    RequestStateMapping::fields(map, plain, wire);
    map(plain.time, wire.ReviewTime);
    map(plain.group, wire.Group);
    map(plain.requestor, wire.RequestorId);
    map(plain.requested, wire.RequestTime);
    map(plain.history, wire.history);
  }
};

template <>
struct Mapping<xgrouper__AttributeDefinition> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.required, wire.required);
  }
};

template <>
struct Mapping<xgrouper__GroupType> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.attributes, wire.attribute);
  }
};

template <>
struct Mapping<xgrouper__Attribute> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.value, wire.value);
  }
};

template <>
struct Mapping<xgrouper__GroupAttributes> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.types, wire.type);
    map(plain.attributes, wire.attribute);
  }
};

template <>
struct Mapping<_xgrouper__UpdateGroupAttributesRequest> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.add_types, wire.addType);
    map(plain.remove_types, wire.removeType);
    map(plain.attributes, wire.attribute);
  }
};

template <>
struct Mapping<xgrouper__Term> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.subject, wire.subject);
    map(plain.starts, wire.starts);
    map(plain.ends, wire.ends);
  }
};

template <>
struct Mapping<xgrouper__ImportRow> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.row, wire.row);
    map(plain.term, wire.term);
  }
};

template <>
struct Mapping<_xgrouper__ImportMembersResponse> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.added, wire.added);
    map(plain.changed, wire.changed);
    map(plain.removed, wire.removed);
  }
};

template <>
struct Mapping<xgrouper__Check> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.group, wire.group);
    map(plain.subject, wire.subject);
  }
};

template <>
struct Mapping<xgrouper__Answer> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.member, wire.member);
    map(plain.refusal, wire.refusal);
  }
};

template <>
struct Mapping<xgrouper__Step> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.depth, wire.depth);
    map(plain.group, wire.group);
    map(plain.member, wire.member);
    map(plain.reason, wire.reason);
  }
};

template <>
struct Mapping<xgrouper__Page> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.after, wire.after);
    map(plain.limit, wire.limit);
  }
};

template <>
struct Mapping<xgrouper__MemberEntry> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.term, wire.term);
    map(plain.name, wire.name);
    map(plain.via, wire.via);
    map(plain.granted_by, wire.grantedBy);
    map(plain.granted_at, wire.grantedAt);
  }
};

template <>
struct Mapping<_xgrouper__ListMembersResponse> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.entries, wire.member);
    map(plain.next, wire.next);
  }
};

template <>
struct Mapping<_xgrouper__ListPastMembersResponse> : Mapping<_xgrouper__ListMembersResponse> {};

template <>
struct Mapping<_xgrouper__ListGroupsResponse> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.entries, wire.group);
    map(plain.next, wire.next);
  }
};

template <>
struct Mapping<_xgrouper__ListMembersGroupsResponse> : Mapping<_xgrouper__ListGroupsResponse> {};

template <>
struct Mapping<xgrouper__ImportChange> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.term, wire.term);
    map(plain.name, wire.name);
    map(plain.effect, wire.effect);
  }
};

}  // namespace gaards::wire
