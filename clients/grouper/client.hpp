#pragma once

#include <functional>
#include <memory>

#include "clients/security.hpp"
#include "model/common/records.hpp"
#include "model/grouper/faults.hpp"
#include "model/grouper/types.hpp"

namespace gaards {
struct Ports;
}

namespace gaards::grouper {

/// Grid Grouper's operations, as wsdl/grouper and wsdl/grouper-extension describe them.
/// A refusal is thrown as a Fault. For one thread at a time.
class Client {
 public:
  /// `url` is the server's address, or the service's.
  Client(const std::string& url, ClientSecurity security);

  // Checks.
  bool is_member_of(const GroupName& group, const Subject& subject,
                    MemberFilter filter = MemberFilter::all);
  bool is_member(const Subject& subject, const Expression& expression);
  std::vector<Answer> check(const std::vector<Check>& checks);
  std::vector<Step> explain(const GroupName& group, const Subject& subject);

  // Stems.
  Stem stem(const StemName& name);
  Stem parent_stem(const StemName& name);
  std::vector<Stem> child_stems(const StemName& name);
  std::vector<Group> child_groups(const StemName& name);
  Stem add_stem(const StemName& parent, const std::string& extension,
                const std::string& display_extension);
  Stem update_stem(const StemName& name, const Update& update);
  void delete_stem(const StemName& name);

  // Groups.
  Group group(const GroupName& name);
  Group add_group(const StemName& parent, const std::string& extension,
                  const std::string& display_extension);
  Group update_group(const GroupName& name, const Update& update);
  void delete_group(const GroupName& name);
  Group add_composite(const GroupName& name, CompositeType type, const GroupName& left,
                      const GroupName& right);
  Group delete_composite(const GroupName& name);

  // Members.
  void add_member(const GroupName& group, const Subject& subject);
  void set_membership(const GroupName& group, const Term& term);
  void delete_member(const GroupName& group, const Subject& subject);
  Member member(const Subject& subject);
  std::vector<Member> members(const GroupName& group, MemberFilter filter = MemberFilter::all);
  std::vector<Membership> memberships(const GroupName& group,
                                      MemberFilter filter = MemberFilter::all);
  std::vector<Group> groups_of(const Subject& subject, MembershipType type = MembershipType::any);

  /// Sets all these memberships or none. `progress` is told how many rows have been sent.
  ImportCounts import_members(const GroupName& group, const std::vector<ImportRow>& rows,
                              bool replace, const std::function<void(std::size_t)>& progress = {});

  /// What that would do.
  std::vector<ImportChange> preview_import(const GroupName& group,
                                           const std::vector<ImportRow>& rows, bool replace,
                                           const std::function<void(std::size_t)>& progress = {});

  // Paged listings.
  Page<MemberEntry> list_members(const GroupName& group, MemberFilter filter,
                                 const PageRequest& page);
  std::vector<InactiveIdentity> list_inactive_members(const GroupName& group);
  Page<MemberEntry> list_past_members(const GroupName& group, Time at, const PageRequest& page);
  Page<Group> list_groups(const StemName& stem, const PageRequest& page);
  Page<Group> list_groups_of(const Subject& subject, const PageRequest& page);

  // Privileges.
  void grant(const GroupName& group, const Subject& subject, Privilege privilege);
  void grant(const StemName& stem, const Subject& subject, Privilege privilege);
  void revoke(const GroupName& group, const Subject& subject, Privilege privilege);
  void revoke(const StemName& stem, const Subject& subject, Privilege privilege);
  bool holds(const GroupName& group, const Subject& subject, Privilege privilege);
  bool holds(const StemName& stem, const Subject& subject, Privilege privilege);
  std::vector<HeldPrivilege> privileges(const GroupName& group, const Subject& subject);
  std::vector<HeldPrivilege> privileges(const StemName& stem, const Subject& subject);
  std::vector<Subject> holders(const GroupName& group, Privilege privilege);
  std::vector<Subject> holders(const StemName& stem, Privilege privilege);

  // Requests to join.
  void enable_requests(const GroupName& group);
  void disable_requests(const GroupName& group);
  bool takes_requests(const GroupName& group);
  void request_membership(const GroupName& group);
  std::vector<MembershipRequest> requests(const GroupName& group, RequestStatus status);
  MembershipRequest review_request(const GroupName& group, const Subject& subject,
                                   const RequestUpdate& update);

  // Types and attributes.
  std::vector<GroupType> group_types();
  void define_group_type(const GroupType& type);
  void remove_group_type(const std::string& name);
  GroupAttributes attributes(const GroupName& group);
  GroupAttributes update_attributes(const GroupName& group, const AttributeUpdate& update);

  std::vector<AuditRecord> search_audit(const AuditFilter& filter);

 private:
  std::shared_ptr<Ports> ports_;
};

/// Every entry of a paged listing. `fetch` takes a PageRequest and returns a Page.
template <class Fetch>
auto all_pages(const Fetch& fetch) {
  auto all = fetch(PageRequest{});
  while (all.next) {
    auto page = fetch(PageRequest{.after = all.next});
    all.entries.insert(all.entries.end(), page.entries.begin(), page.entries.end());
    all.next = page.next;
  }
  return std::move(all.entries);
}

}  // namespace gaards::grouper
