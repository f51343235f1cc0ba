#include "clients/grouper/client.hpp"

#include <soapGridGrouperExtensionPortTypeSOAPBindingProxy.h>
#include <soapGridGrouperPortTypeSOAPBindingProxy.h>

#include <span>

#include "clients/audit_call.hpp"
#include "gsi/base/bytes.hpp"
#include "model/grouper/wire.hpp"

namespace gaards::grouper {
namespace {

using Proxy = GridGrouperPortTypeSOAPBindingProxy;
using Extension = GridGrouperExtensionPortTypeSOAPBindingProxy;
using std::vector;
using wire::take;

// Most requests start with a group or a stem, and many go on with a subject and a privilege.
const auto& send_about(auto& call, const GroupName& group) {
  call.put(group, call.in.group.GroupIdentifier);
  return call.send();
}

const auto& send_about(auto& call, const StemName& stem) {
  call.put(stem, call.in.stem.StemIdentifier);
  return call.send();
}

const auto& send_about(auto& call, const auto& target, const Subject& subject) {
  call.put(subject, call.in.subject.SubjectIdentifier);
  return send_about(call, target);
}

const auto& send_about(auto& call, const GroupName& group, const Subject& subject,
                       Privilege privilege) {
  call.put(privilege, call.in.privilege.GroupPrivilegeType);
  return send_about(call, group, subject);
}

const auto& send_about(auto& call, const StemName& stem, const Subject& subject,
                       Privilege privilege) {
  call.put(privilege, call.in.privilege.StemPrivilegeType);
  return send_about(call, stem, subject);
}

}  // namespace

Client::Client(const std::string& url, ClientSecurity security)
    : ports_(std::make_shared<Ports>(url, std::move(security), grouper_port,
                                     grouper_extension_port)) {}

bool Client::is_member_of(const GroupName& group, const Subject& subject, MemberFilter filter) {
  Call call(ports_->standard, &Proxy::isMemberOf);
  call.put(subject, call.in.member.SubjectIdentifier);
  call.put(filter, call.in.filter.MemberFilter);
  return take<bool>(send_about(call, group).response);
}

bool Client::is_member(const Subject& subject, const Expression& expression) {
  Call call(ports_->standard, &Proxy::isMember);
  call.put(subject, call.in.member);
  call.put(expression, call.in.expression.MembershipExpression);
  return take<bool>(call.send().response);
}

vector<Answer> Client::check(const vector<Check>& checks) {
  Call call(ports_->extension, &Extension::checkMemberships);
  call.put(checks, call.in.check);
  auto answers = take<vector<Answer>>(call.send().answer);
  if (answers.size() != checks.size()) throw Error("the service did not answer every check");
  return answers;
}

vector<Step> Client::explain(const GroupName& group, const Subject& subject) {
  Call call(ports_->extension, &Extension::explainMembership);
  call.put(group, call.in.group);
  call.put(subject, call.in.subject);
  return take<vector<Step>>(call.send().step);
}

Stem Client::stem(const StemName& name) {
  Call call(ports_->standard, &Proxy::getStem);
  return take<Stem>(send_about(call, name).StemDescriptor);
}

Stem Client::parent_stem(const StemName& name) {
  Call call(ports_->standard, &Proxy::getParentStem);
  call.put(name, call.in.childStem.StemIdentifier);
  return take<Stem>(call.send().StemDescriptor);
}

vector<Stem> Client::child_stems(const StemName& name) {
  Call call(ports_->standard, &Proxy::getChildStems);
  call.put(name, call.in.parentStem.StemIdentifier);
  return take<vector<Stem>>(call.send().StemDescriptor);
}

vector<Group> Client::child_groups(const StemName& name) {
  Call call(ports_->standard, &Proxy::getChildGroups);
  return take<vector<Group>>(send_about(call, name).GroupDescriptor);
}

Stem Client::add_stem(const StemName& parent, const std::string& extension,
                      const std::string& display_extension) {
  Call call(ports_->standard, &Proxy::addChildStem);
  call.put(extension, call.in.extension);
  call.put(display_extension, call.in.displayExtension);
  return take<Stem>(send_about(call, parent).StemDescriptor);
}

Stem Client::update_stem(const StemName& name, const Update& update) {
  Call call(ports_->standard, &Proxy::updateStem);
  call.put(update, call.in.update.StemUpdate);
  return take<Stem>(send_about(call, name).StemDescriptor);
}

void Client::delete_stem(const StemName& name) {
  Call call(ports_->standard, &Proxy::deleteStem);
  send_about(call, name);
}

Group Client::group(const GroupName& name) {
  Call call(ports_->standard, &Proxy::getGroup);
  return take<Group>(send_about(call, name).GroupDescriptor);
}

Group Client::add_group(const StemName& parent, const std::string& extension,
                        const std::string& display_extension) {
  Call call(ports_->standard, &Proxy::addChildGroup);
  call.put(extension, call.in.extension);
  call.put(display_extension, call.in.displayExtension);
  return take<Group>(send_about(call, parent).GroupDescriptor);
}

Group Client::update_group(const GroupName& name, const Update& update) {
  Call call(ports_->standard, &Proxy::updateGroup);
  call.put(update, call.in.update.GroupUpdate);
  return take<Group>(send_about(call, name).GroupDescriptor);
}

void Client::delete_group(const GroupName& name) {
  Call call(ports_->standard, &Proxy::deleteGroup);
  send_about(call, name);
}

Group Client::add_composite(const GroupName& name, CompositeType type, const GroupName& left,
                            const GroupName& right) {
  Call call(ports_->standard, &Proxy::addCompositeMember);
  call.put(type, call.in.type.GroupCompositeType);
  call.put(name, call.in.composite.GroupIdentifier);
  call.put(left, call.in.left.GroupIdentifier);
  call.put(right, call.in.right.GroupIdentifier);
  return take<Group>(call.send().GroupDescriptor);
}

Group Client::delete_composite(const GroupName& name) {
  Call call(ports_->standard, &Proxy::deleteCompositeMember);
  return take<Group>(send_about(call, name).GroupDescriptor);
}

void Client::add_member(const GroupName& group, const Subject& subject) {
  Call call(ports_->standard, &Proxy::addMember);
  send_about(call, group, subject);
}

void Client::set_membership(const GroupName& group, const Term& term) {
  Call call(ports_->extension, &Extension::setMembership);
  call.put(group, call.in.group);
  call.put(term, call.in.term);
  call.send();
}

void Client::delete_member(const GroupName& group, const Subject& subject) {
  Call call(ports_->standard, &Proxy::deleteMember);
  call.put(subject, call.in.member.SubjectIdentifier);
  send_about(call, group);
}

Member Client::member(const Subject& subject) {
  Call call(ports_->standard, &Proxy::getMember);
  call.put(subject, call.in.member.SubjectIdentifier);
  return take<Member>(call.send().MemberDescriptor);
}

vector<Member> Client::members(const GroupName& group, MemberFilter filter) {
  Call call(ports_->standard, &Proxy::getMembers);
  call.put(filter, call.in.filter.MemberFilter);
  return take<vector<Member>>(send_about(call, group).MemberDescriptor);
}

vector<Membership> Client::memberships(const GroupName& group, MemberFilter filter) {
  Call call(ports_->standard, &Proxy::getMemberships);
  call.put(filter, call.in.filter.MemberFilter);
  return take<vector<Membership>>(send_about(call, group).MembershipDescriptor);
}

vector<Group> Client::groups_of(const Subject& subject, MembershipType type) {
  Call call(ports_->standard, &Proxy::getMembersGroups);
  call.put(subject, call.in.member.SubjectIdentifier);
  call.put(type, call.in.type.MembershipType);
  return take<vector<Group>>(call.send().GroupDescriptor);
}

namespace {

const auto& send_import(auto&& call, const GroupName& group, bool replace, const std::string& batch,
                        std::span<const ImportRow> part, std::optional<std::size_t> total) {
  call.put(group, call.in.group);
  call.put(batch, call.in.batch);
  call.put(part, call.in.row);
  call.put(total, call.in.total);
  call.put(replace, call.in.replace);
  return call.send();
}

}  // namespace

ImportCounts Client::import_members(const GroupName& group, const vector<ImportRow>& rows,
                                    bool replace,
                                    const std::function<void(std::size_t)>& progress) {
  return send_in_parts(rows, progress, [&](const auto&... part) {
    return take<ImportCounts>(
        send_import(Call(ports_->extension, &Extension::importMembers), group, replace, part...));
  });
}

vector<ImportChange> Client::preview_import(const GroupName& group, const vector<ImportRow>& rows,
                                            bool replace,
                                            const std::function<void(std::size_t)>& progress) {
  return send_in_parts(rows, progress, [&](const auto&... part) {
    return take<vector<ImportChange>>(
        send_import(Call(ports_->extension, &Extension::previewImport), group, replace, part...)
            .change);
  });
}

Page<MemberEntry> Client::list_members(const GroupName& group, MemberFilter filter,
                                       const PageRequest& page) {
  Call call(ports_->extension, &Extension::listMembers);
  call.put(group, call.in.group);
  call.put(filter, call.in.filter);
  call.put(page, call.in.page);
  return take<Page<MemberEntry>>(call.send());
}

std::vector<InactiveIdentity> Client::list_inactive_members(const GroupName& group) {
  Call call(ports_->extension, &Extension::listInactiveMembers);
  call.put(group, call.in.group);
  return take<std::vector<InactiveIdentity>>(call.send().inactive);
}

Page<MemberEntry> Client::list_past_members(const GroupName& group, Time at,
                                            const PageRequest& page) {
  Call call(ports_->extension, &Extension::listPastMembers);
  call.put(group, call.in.group);
  call.put(at, call.in.at);
  call.put(page, call.in.page);
  return take<Page<MemberEntry>>(call.send());
}

Page<Group> Client::list_groups(const StemName& stem, const PageRequest& page) {
  Call call(ports_->extension, &Extension::listGroups);
  call.put(stem, call.in.stem);
  call.put(page, call.in.page);
  return take<Page<Group>>(call.send());
}

Page<Group> Client::list_groups_of(const Subject& subject, const PageRequest& page) {
  Call call(ports_->extension, &Extension::listMembersGroups);
  call.put(subject, call.in.subject);
  call.put(page, call.in.page);
  return take<Page<Group>>(call.send());
}

void Client::grant(const GroupName& group, const Subject& subject, Privilege privilege) {
  Call call(ports_->standard, &Proxy::grantGroupPrivilege);
  send_about(call, group, subject, privilege);
}

void Client::grant(const StemName& stem, const Subject& subject, Privilege privilege) {
  Call call(ports_->standard, &Proxy::grantStemPrivilege);
  send_about(call, stem, subject, privilege);
}

void Client::revoke(const GroupName& group, const Subject& subject, Privilege privilege) {
  Call call(ports_->standard, &Proxy::revokeGroupPrivilege);
  send_about(call, group, subject, privilege);
}

void Client::revoke(const StemName& stem, const Subject& subject, Privilege privilege) {
  Call call(ports_->standard, &Proxy::revokeStemPrivilege);
  send_about(call, stem, subject, privilege);
}

bool Client::holds(const GroupName& group, const Subject& subject, Privilege privilege) {
  Call call(ports_->standard, &Proxy::hasGroupPrivilege);
  return take<bool>(send_about(call, group, subject, privilege).response);
}

bool Client::holds(const StemName& stem, const Subject& subject, Privilege privilege) {
  Call call(ports_->standard, &Proxy::hasStemPrivilege);
  return take<bool>(send_about(call, stem, subject, privilege).response);
}

vector<HeldPrivilege> Client::privileges(const GroupName& group, const Subject& subject) {
  Call call(ports_->standard, &Proxy::getGroupPrivileges);
  return take<vector<HeldPrivilege>>(send_about(call, group, subject).GroupPrivilege);
}

vector<HeldPrivilege> Client::privileges(const StemName& stem, const Subject& subject) {
  Call call(ports_->standard, &Proxy::getStemPrivileges);
  return take<vector<HeldPrivilege>>(send_about(call, stem, subject).StemPrivilege);
}

vector<Subject> Client::holders(const GroupName& group, Privilege privilege) {
  Call call(ports_->standard, &Proxy::getSubjectsWithGroupPrivilege);
  call.put(privilege, call.in.privilege.GroupPrivilegeType);
  return take<vector<Subject>>(send_about(call, group).SubjectIdentifier);
}

vector<Subject> Client::holders(const StemName& stem, Privilege privilege) {
  Call call(ports_->standard, &Proxy::getSubjectsWithStemPrivilege);
  call.put(privilege, call.in.privilege.StemPrivilegeType);
  return take<vector<Subject>>(send_about(call, stem).SubjectIdentifier);
}

void Client::enable_requests(const GroupName& group) {
  Call call(ports_->standard, &Proxy::enableMembershipRequests);
  send_about(call, group);
}

void Client::disable_requests(const GroupName& group) {
  Call call(ports_->standard, &Proxy::disableMembershipRequests);
  send_about(call, group);
}

bool Client::takes_requests(const GroupName& group) {
  Call call(ports_->standard, &Proxy::isMembershipRequestEnabled);
  return take<bool>(send_about(call, group).response);
}

void Client::request_membership(const GroupName& group) {
  Call call(ports_->standard, &Proxy::addMembershipRequest);
  send_about(call, group);
}

vector<MembershipRequest> Client::requests(const GroupName& group, RequestStatus status) {
  Call call(ports_->standard, &Proxy::getMembershipRequests);
  call.put(status, call.in.status.MembershipRequestStatus);
  return take<vector<MembershipRequest>>(send_about(call, group).MembershipRequestDescriptor);
}

MembershipRequest Client::review_request(const GroupName& group, const Subject& subject,
                                         const RequestUpdate& update) {
  Call call(ports_->standard, &Proxy::updateMembershipRequest);
  call.put(update, call.in.update.MembershipRequestUpdate);
  return take<MembershipRequest>(send_about(call, group, subject).MembershipRequestDescriptor);
}

vector<GroupType> Client::group_types() {
  Call call(ports_->extension, &Extension::getGroupTypes);
  return take<vector<GroupType>>(call.send().type);
}

void Client::define_group_type(const GroupType& type) {
  Call call(ports_->extension, &Extension::defineGroupType);
  call.put(type, call.in.type);
  call.send();
}

void Client::remove_group_type(const std::string& name) {
  Call call(ports_->extension, &Extension::removeGroupType);
  call.put(name, call.in.name);
  call.send();
}

GroupAttributes Client::attributes(const GroupName& group) {
  Call call(ports_->extension, &Extension::getGroupAttributes);
  call.put(group, call.in.group);
  return take<GroupAttributes>(call.send().attributes);
}

GroupAttributes Client::update_attributes(const GroupName& group, const AttributeUpdate& update) {
  Call call(ports_->extension, &Extension::updateGroupAttributes);
  call.put(group, call.in.group);
  call.put(update, call.in);
  return take<GroupAttributes>(call.send().attributes);
}

vector<AuditRecord> Client::search_audit(const AuditFilter& filter) {
  return call_search_audit<Extension>(ports_->extension, filter);
}

}  // namespace gaards::grouper
