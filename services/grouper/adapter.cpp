#include <soapGridGrouperExtensionPortTypeSOAPBindingService.h>
#include <soapGridGrouperPortTypeSOAPBindingService.h>

#include "model/grouper/access.hpp"
#include "model/grouper/wire.hpp"
#include "services/grouper/attributes.hpp"
#include "services/grouper/checks.hpp"
#include "services/grouper/explanation.hpp"
#include "services/grouper/groups.hpp"
#include "services/grouper/import.hpp"
#include "services/grouper/listings.hpp"
#include "services/grouper/members.hpp"
#include "services/grouper/pages.hpp"
#include "services/grouper/privileges.hpp"
#include "services/grouper/registry.hpp"
#include "services/grouper/requests.hpp"
#include "services/grouper/stems.hpp"
#include "services/platform/soap/adapter.hpp"

namespace gaards::grouper {
namespace {

using container::text;
using wire::take;
using OnStems = Privileges<StemName>;
using OnGroups = Privileges<GroupName>;

// caGrid wraps each parameter in an element of its own.
StemName stem_in(const auto& wrapper) { return take<StemName>(wrapper.StemIdentifier); }
GroupName group_in(const auto& wrapper) { return take<GroupName>(wrapper.GroupIdentifier); }
Subject subject_in(const auto& wrapper) { return take<Subject>(wrapper.SubjectIdentifier); }
auto filter_in(const auto& wrapper) {
  return take<std::optional<MemberFilter>>(wrapper.MemberFilter);
}
auto stem_privilege_in(const auto& wrapper) {
  return take<std::optional<Privilege>>(wrapper.StemPrivilegeType);
}
auto group_privilege_in(const auto& wrapper) {
  return take<std::optional<Privilege>>(wrapper.GroupPrivilegeType);
}

template <class Skeleton>
class RegistryAdapter : public container::Adapter<Skeleton, Registry> {
 public:
  using container::Adapter<Skeleton, Registry>::Adapter;

 protected:
  auto ask(const auto& query, const auto&... arguments) {
    return this->domain.ask(this->caller, query, arguments...);
  }
  auto change(const auto& operation, const auto&... arguments) {
    return this->domain.change(this->caller, operation, arguments...);
  }

  /// For a change whose response is empty.
  int perform(const auto& operation, const auto&... arguments) {
    change(operation, arguments...);
    return SOAP_OK;
  }
};

class GrouperAdapter final : public RegistryAdapter<GridGrouperPortTypeSOAPBindingService> {
 public:
  using RegistryAdapter::RegistryAdapter;

  int isMemberOf(_grouper__IsMemberOfRequest* in, _grouper__IsMemberOfResponse& out) override {
    return reply(
        ask(is_member_of, group_in(in->group), subject_in(in->member), filter_in(in->filter)),
        out.response);
  }

  int isMember(_grouper__IsMemberRequest* in, _grouper__IsMemberResponse& out) override {
    return reply(ask(satisfies, take<Subject>(in->member),
                     take<Expression>(in->expression.MembershipExpression)),
                 out.response);
  }

  int getStem(_grouper__GetStemRequest* in, _grouper__GetStemResponse& out) override {
    return reply(ask(get_stem, stem_in(in->stem)), out.StemDescriptor);
  }

  int getParentStem(_grouper__GetParentStemRequest* in,
                    _grouper__GetParentStemResponse& out) override {
    return reply(ask(get_parent_stem, stem_in(in->childStem)), out.StemDescriptor);
  }

  int getChildStems(_grouper__GetChildStemsRequest* in,
                    _grouper__GetChildStemsResponse& out) override {
    return reply(ask(get_child_stems, stem_in(in->parentStem)), out.StemDescriptor);
  }

  int getChildGroups(_grouper__GetChildGroupsRequest* in,
                     _grouper__GetChildGroupsResponse& out) override {
    return reply(ask(get_child_groups, stem_in(in->stem)), out.GroupDescriptor);
  }

  int addChildStem(_grouper__AddChildStemRequest* in,
                   _grouper__AddChildStemResponse& out) override {
    return reply(
        change(add_stem, stem_in(in->stem), text(in->extension), text(in->displayExtension)),
        out.StemDescriptor);
  }

  int updateStem(_grouper__UpdateStemRequest* in, _grouper__UpdateStemResponse& out) override {
    return reply(change(update_stem, stem_in(in->stem), take<Update>(in->update.StemUpdate)),
                 out.StemDescriptor);
  }

  int deleteStem(_grouper__DeleteStemRequest* in, _grouper__DeleteStemResponse&) override {
    return perform(delete_stem, stem_in(in->stem));
  }

  int getGroup(_grouper__GetGroupRequest* in, _grouper__GetGroupResponse& out) override {
    return reply(ask(get_group, group_in(in->group)), out.GroupDescriptor);
  }

  int addChildGroup(_grouper__AddChildGroupRequest* in,
                    _grouper__AddChildGroupResponse& out) override {
    return reply(
        change(add_group, stem_in(in->stem), text(in->extension), text(in->displayExtension)),
        out.GroupDescriptor);
  }

  int updateGroup(_grouper__UpdateGroupRequest* in, _grouper__UpdateGroupResponse& out) override {
    return reply(change(update_group, group_in(in->group), take<Update>(in->update.GroupUpdate)),
                 out.GroupDescriptor);
  }

  int deleteGroup(_grouper__DeleteGroupRequest* in, _grouper__DeleteGroupResponse&) override {
    return perform(delete_group, group_in(in->group));
  }

  int addCompositeMember(_grouper__AddCompositeMemberRequest* in,
                         _grouper__AddCompositeMemberResponse& out) override {
    const auto type = take<std::optional<CompositeType>>(in->type.GroupCompositeType);
    return reply(change(add_composite, group_in(in->composite), type, group_in(in->left),
                        group_in(in->right)),
                 out.GroupDescriptor);
  }

  int deleteCompositeMember(_grouper__DeleteCompositeMemberRequest* in,
                            _grouper__DeleteCompositeMemberResponse& out) override {
    return reply(change(delete_composite, group_in(in->group)), out.GroupDescriptor);
  }

  int addMember(_grouper__AddMemberRequest* in, _grouper__AddMemberResponse&) override {
    return perform(add_member, group_in(in->group), subject_in(in->subject));
  }

  int deleteMember(_grouper__DeleteMemberRequest* in, _grouper__DeleteMemberResponse&) override {
    return perform(delete_member, group_in(in->group), subject_in(in->member));
  }

  int getMember(_grouper__GetMemberRequest* in, _grouper__GetMemberResponse& out) override {
    return reply(ask(get_member, subject_in(in->member)), out.MemberDescriptor);
  }

  int getMembers(_grouper__GetMembersRequest* in, _grouper__GetMembersResponse& out) override {
    return reply(ask(get_members, group_in(in->group), filter_in(in->filter)),
                 out.MemberDescriptor);
  }

  int getMemberships(_grouper__GetMembershipsRequest* in,
                     _grouper__GetMembershipsResponse& out) override {
    return reply(ask(get_memberships, group_in(in->group), filter_in(in->filter)),
                 out.MembershipDescriptor);
  }

  int getMembersGroups(_grouper__GetMembersGroupsRequest* in,
                       _grouper__GetMembersGroupsResponse& out) override {
    const auto type = take<std::optional<MembershipType>>(in->type.MembershipType);
    return reply(ask(get_members_groups, subject_in(in->member), type), out.GroupDescriptor);
  }

  int grantStemPrivilege(_grouper__GrantStemPrivilegeRequest* in,
                         _grouper__GrantStemPrivilegeResponse&) override {
    return perform(OnStems::grant, stem_in(in->stem), subject_in(in->subject),
                   stem_privilege_in(in->privilege));
  }

  int revokeStemPrivilege(_grouper__RevokeStemPrivilegeRequest* in,
                          _grouper__RevokeStemPrivilegeResponse&) override {
    return perform(OnStems::revoke, stem_in(in->stem), subject_in(in->subject),
                   stem_privilege_in(in->privilege));
  }

  int hasStemPrivilege(_grouper__HasStemPrivilegeRequest* in,
                       _grouper__HasStemPrivilegeResponse& out) override {
    return reply(ask(OnStems::has, stem_in(in->stem), subject_in(in->subject),
                     stem_privilege_in(in->privilege)),
                 out.response);
  }

  int getStemPrivileges(_grouper__GetStemPrivilegesRequest* in,
                        _grouper__GetStemPrivilegesResponse& out) override {
    return reply(ask(OnStems::held, stem_in(in->stem), subject_in(in->subject)), out.StemPrivilege);
  }

  int getSubjectsWithStemPrivilege(_grouper__GetSubjectsWithStemPrivilegeRequest* in,
                                   _grouper__GetSubjectsWithStemPrivilegeResponse& out) override {
    return reply(ask(OnStems::holders, stem_in(in->stem), stem_privilege_in(in->privilege)),
                 out.SubjectIdentifier);
  }

  int grantGroupPrivilege(_grouper__GrantGroupPrivilegeRequest* in,
                          _grouper__GrantGroupPrivilegeResponse&) override {
    return perform(OnGroups::grant, group_in(in->group), subject_in(in->subject),
                   group_privilege_in(in->privilege));
  }

  int revokeGroupPrivilege(_grouper__RevokeGroupPrivilegeRequest* in,
                           _grouper__RevokeGroupPrivilegeResponse&) override {
    return perform(OnGroups::revoke, group_in(in->group), subject_in(in->subject),
                   group_privilege_in(in->privilege));
  }

  int hasGroupPrivilege(_grouper__HasGroupPrivilegeRequest* in,
                        _grouper__HasGroupPrivilegeResponse& out) override {
    return reply(ask(OnGroups::has, group_in(in->group), subject_in(in->subject),
                     group_privilege_in(in->privilege)),
                 out.response);
  }

  int getGroupPrivileges(_grouper__GetGroupPrivilegesRequest* in,
                         _grouper__GetGroupPrivilegesResponse& out) override {
    return reply(ask(OnGroups::held, group_in(in->group), subject_in(in->subject)),
                 out.GroupPrivilege);
  }

  int getSubjectsWithGroupPrivilege(_grouper__GetSubjectsWithGroupPrivilegeRequest* in,
                                    _grouper__GetSubjectsWithGroupPrivilegeResponse& out) override {
    return reply(ask(OnGroups::holders, group_in(in->group), group_privilege_in(in->privilege)),
                 out.SubjectIdentifier);
  }

  int enableMembershipRequests(_grouper__EnableMembershipRequestsRequest* in,
                               _grouper__EnableMembershipRequestsResponse&) override {
    return perform(set_takes_requests, group_in(in->group), true);
  }

  int disableMembershipRequests(_grouper__DisableMembershipRequestsRequest* in,
                                _grouper__DisableMembershipRequestsResponse&) override {
    return perform(set_takes_requests, group_in(in->group), false);
  }

  int isMembershipRequestEnabled(_grouper__IsMembershipRequestEnabledRequest* in,
                                 _grouper__IsMembershipRequestEnabledResponse& out) override {
    return reply(ask(takes_requests, group_in(in->group)), out.response);
  }

  int addMembershipRequest(_grouper__AddMembershipRequestRequest* in,
                           _grouper__AddMembershipRequestResponse&) override {
    return perform(request_membership, group_in(in->group));
  }

  int getMembershipRequests(_grouper__GetMembershipRequestsRequest* in,
                            _grouper__GetMembershipRequestsResponse& out) override {
    const auto status = take<std::optional<RequestStatus>>(in->status.MembershipRequestStatus);
    return reply(ask(get_requests, group_in(in->group), status), out.MembershipRequestDescriptor);
  }

  int updateMembershipRequest(_grouper__UpdateMembershipRequestRequest* in,
                              _grouper__UpdateMembershipRequestResponse& out) override {
    const auto update = take<RequestUpdate>(in->update.MembershipRequestUpdate);
    return reply(change(review_request, group_in(in->group), subject_in(in->subject), update),
                 out.MembershipRequestDescriptor);
  }
};

class GrouperExtensionAdapter final
    : public RegistryAdapter<GridGrouperExtensionPortTypeSOAPBindingService> {
 public:
  using RegistryAdapter::RegistryAdapter;

  int checkMemberships(_xgrouper__CheckMembershipsRequest* in,
                       _xgrouper__CheckMembershipsResponse& out) override {
    return reply(ask(check_all, take<std::vector<Check>>(in->check)), out.answer);
  }

  int explainMembership(_xgrouper__ExplainMembershipRequest* in,
                        _xgrouper__ExplainMembershipResponse& out) override {
    return reply(ask(explain, take<GroupName>(in->group), take<Subject>(in->subject)), out.step);
  }

  int setMembership(_xgrouper__SetMembershipRequest* in,
                    _xgrouper__SetMembershipResponse&) override {
    return perform(set_membership, take<GroupName>(in->group), take<Term>(in->term));
  }

  int importMembers(_xgrouper__ImportMembersRequest* in,
                    _xgrouper__ImportMembersResponse& out) override {
    return reply(change(import_members, import_in(in)), out);
  }

  int previewImport(_xgrouper__PreviewImportRequest* in,
                    _xgrouper__PreviewImportResponse& out) override {
    return reply(preview_import(domain, caller, import_in(in)), out.change);
  }

  static ImportPart import_in(const auto* in) {
    return {take<GroupName>(in->group),
            {text(in->batch), take<std::vector<ImportRow>>(in->row), in->total},
            take<bool>(in->replace)};
  }

  int listMembers(_xgrouper__ListMembersRequest* in, _xgrouper__ListMembersResponse& out) override {
    const auto kind = take<std::optional<MemberFilter>>(in->filter).value_or(MemberFilter::all);
    return reply(ask(list_members, take<GroupName>(in->group), kind, take<PageRequest>(in->page)),
                 out);
  }

  int listInactiveMembers(_xgrouper__ListInactiveMembersRequest* in,
                          _xgrouper__ListInactiveMembersResponse& out) override {
    return reply(ask(list_inactive_members, take<GroupName>(in->group)), out.inactive);
  }

  int listPastMembers(_xgrouper__ListPastMembersRequest* in,
                      _xgrouper__ListPastMembersResponse& out) override {
    return reply(ask(list_past_members, take<GroupName>(in->group),
                     take<std::optional<Time>>(in->at), take<PageRequest>(in->page)),
                 out);
  }

  int listGroups(_xgrouper__ListGroupsRequest* in, _xgrouper__ListGroupsResponse& out) override {
    return reply(ask(list_groups, take<StemName>(in->stem), take<PageRequest>(in->page)), out);
  }

  int listMembersGroups(_xgrouper__ListMembersGroupsRequest* in,
                        _xgrouper__ListMembersGroupsResponse& out) override {
    return reply(ask(list_groups_of, take<Subject>(in->subject), take<PageRequest>(in->page)), out);
  }

  int getGroupTypes(_xgrouper__GetGroupTypesRequest*,
                    _xgrouper__GetGroupTypesResponse& out) override {
    return reply(ask(get_group_types), out.type);
  }

  int defineGroupType(_xgrouper__DefineGroupTypeRequest* in,
                      _xgrouper__DefineGroupTypeResponse&) override {
    return perform(define_group_type, take<GroupType>(in->type));
  }

  int removeGroupType(_xgrouper__RemoveGroupTypeRequest* in,
                      _xgrouper__RemoveGroupTypeResponse&) override {
    return perform(remove_group_type, text(in->name));
  }

  int getGroupAttributes(_xgrouper__GetGroupAttributesRequest* in,
                         _xgrouper__GetGroupAttributesResponse& out) override {
    return reply(ask(get_attributes, take<GroupName>(in->group)), out.attributes);
  }

  int updateGroupAttributes(_xgrouper__UpdateGroupAttributesRequest* in,
                            _xgrouper__UpdateGroupAttributesResponse& out) override {
    return reply(change(update_attributes, take<GroupName>(in->group), take<AttributeUpdate>(*in)),
                 out.attributes);
  }

  int searchAudit(_xcommon__SearchAuditRequest* in, _xcommon__SearchAuditResponse& out) override {
    return reply(domain.search_audit(caller, take<AuditFilter>(in->filter)), out.record);
  }
};

}  // namespace

container::Service standard_service(Registry& registry) {
  return {grouper_port,
          operation_rules(access_rules),
          insufficient_privilege,
          {runtime_fault},
          container::dispatch_with<GrouperAdapter>(registry)};
}

container::Service extension_service(Registry& registry) {
  return {grouper_extension_port,
          operation_rules(access_rules),
          insufficient_privilege,
          {runtime_fault},
          container::dispatch_with<GrouperExtensionAdapter>(registry)};
}

}  // namespace gaards::grouper
