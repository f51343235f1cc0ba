#include "services/people/invitations.hpp"

#include <algorithm>

#include "services/core/identity/finding.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/people.hpp"
#include "services/core/identity/secrets.hpp"
#include "services/grouper/members.hpp"
#include "services/people/accounts.hpp"
#include "services/platform/log.hpp"

namespace gaards::people {
namespace {

using grouper::Edit;
using grouper::GroupName;
using grouper::GroupNode;
using grouper::View;

constexpr std::size_t most_open_invitations = 1000;  ///< Of one inviter.
constexpr std::size_t short_id_size = 16;
constexpr Duration wait_for_approval = std::chrono::days(90);

/// Its owner is the inviter.
struct InvitationRecord : identity::HeldSecret {
  std::string group_uuid;
  std::string address;
  std::optional<Time> until;
  bool is_mailed = false;  ///< Only then does using it show that the address is hers.
  std::string applicant;
  identity::PersonId applicants_person;  ///< Her user id may pass to another if she is turned down.

  static void fields(auto& archive, auto& r) {
    archive(held_part(r), r.group_uuid, r.address, r.until, r.is_mailed, r.applicant,
            r.applicants_person);
  }
};

constexpr identity::Secrets<InvitationRecord> invitation_secrets("invitation");

const GroupNode& group_to_fill(View& view, const std::string& name) {
  const auto& group = view.group(GroupName(name));
  view.require(group, grouper::Privilege::update);
  return group;
}

Invitation describe(const InvitationRecord& record, const std::string& group) {
  return {record.id.substr(0, short_id_size),
          group,
          record.address,
          record.owner,
          record.expires,
          record.until,
          {},
          record.applicant.empty() ? std::nullopt : std::optional(record.applicant)};
}

void void_invitation(Transaction& txn, const InvitationRecord& record) {
  invitation_secrets.erase(txn, record.id);
  mail::Outbox::withdraw(txn, record.id);
}

Fault no_invitation() {
  return {faults::permission_denied,
          "This invitation has been used, has expired, or was withdrawn. Ask for another."};
}

InvitationRecord unused_invitation(const Core& core, const Reader& reader, const Secret& token) {
  auto record = invitation_secrets.verify(core.people, reader, token);
  if (!record || !record->applicant.empty()) throw no_invitation();
  return std::move(*record);
}

/// The view is the inviter's.
const GroupNode& group_of(View& view, const InvitationRecord& record) {
  const auto* group = view.graph.group(view.graph.find(record.group_uuid));
  if (group == nullptr || !view.may(*group, grouper::Privilege::update) ||
      view.now >= record.until.value_or(Time::max()))
    throw no_invitation();
  return *group;
}

template <class Step>
auto as_inviter(const Core& core, const Secret& token, const Step& step) {
  const auto inviter = core.people.store.read(
      [&](const Reader& reader) { return unused_invitation(core, reader, token).owner; });
  return core.grouper().change(
      {inviter}, [&](Edit& edit) { return step(edit, unused_invitation(core, edit.txn, token)); });
}

std::string admit(const Core& core, Edit& edit, const InvitationRecord& record,
                  const GridIdentity& holder) {
  const auto& group = group_of(edit, record);
  grouper::extend_membership(edit, group, grouper::Subject(holder.str()), record.until);
  void_invitation(edit.txn, record);
  core.trail.record(edit.txn,
                    {"InvitationAccepted", group.name(), holder.str(),
                     fmt::format("Sent to {} by {}", record.address, record.owner.str())});
  return group.name();
}

void vouch_for_address(identity::LocalAccount& account, const InvitationRecord& record) {
  if (record.is_mailed && fold(account.contact.email) == fold(record.address))
    account.confirmed_address = record.address;
}

Secret invitation_text(const Person& inviter, const Invitation& invitation, const Secret& link) {
  return Secret(fmt::format(
      "{} invites you to join the group {}{}.\n\nOpen this link before {}, and sign in or "
      "register. It works once.\n\n{}\n",
      inviter.name.empty() ? inviter.identity.str() : inviter.name, printable(invitation.group),
      invitation.until ? ", until " + format_time(*invitation.until) : "",
      format_time(invitation.expires), link.reveal()));
}

void settle(const Core& core, Edit& edit, const std::string& id) {
  const auto record = invitation_secrets.find(edit.txn, id);
  if (!record || !record->is_in_force(core.people, edit.txn)) return;
  const identity::LoginName login{identity::own_idp_id, record->applicant};
  const auto person = identity::person_with(edit.txn, login);
  const auto account = identity::find_local_account(edit.txn, record->applicant);
  if (!person || !account || person->id != record->applicants_person ||
      account->status == dorian::AccountStatus::rejected)
    return void_invitation(edit.txn, *record);
  if (account->status != dorian::AccountStatus::active) return;
  const auto group = admit(core, edit, *record, identity_of(core.people, edit.txn, login));
  if (core.sends_mail())
    core.sign_on->outbox.notify(
        edit.txn, account->contact.email, "You are a member of " + group,
        fmt::format("Your account {} is approved, and you are a member of {}.\n", account->user_id,
                    printable(group)));
}

}  // namespace

Invitation invite(const Core& core, const Caller& caller, const std::string& group,
                  const std::string& address, std::optional<Time> until) {
  return core.grouper().change(caller, [&](Edit& edit) {
    const auto& node = group_to_fill(edit, group);
    or_fault(faults::invalid_request, "The invitation is refused", [&] {
      identity::check_email(address);
      if (node.composite)
        throw Error("{} is a composite, and has no members of its own", quote(node.name()));
      if (until && *until <= edit.now)
        throw Error(at_field("end"), "the membership would have ended already");
    });
    const auto hers = invitation_secrets.of(edit.txn, caller.identity);
    if (hers.size() >= most_open_invitations)
      throw Fault(faults::invalid_request,
                  "You have the limit of {} open invitations. Withdraw some.",
                  most_open_invitations);
    for (const auto& former : hers) {
      if (former.group_uuid == edit.uuid(node) && fold(former.address) == fold(address) &&
          former.applicant.empty())
        void_invitation(edit.txn, former);
    }
    const auto token = identity::new_token();
    const InvitationRecord record{
        {identity::id_of(token), caller.identity, {}, edit.now + core.sso_settings.link_lifetime},
        edit.uuid(node),
        address,
        until,
        core.sends_mail()};
    invitation_secrets.add(edit.txn, record);
    core.trail.record(
        edit.txn, {"InvitationSent", node.name(), caller.label(),
                   fmt::format("To {}{}", address,
                               until ? ", for a membership until " + format_time(*until) : "")});
    auto made = describe(record, node.name());
    const Secret link(fmt::format("{}{}?token={}", core.origin, invitation_page, token.reveal()));
    if (record.is_mailed) {
      core.sign_on->outbox.post(
          edit.txn,
          {record.id, address, "An invitation to " + made.group,
           invitation_text(identity::describe_holder(core.people, edit.txn, caller.identity), made,
                           link),
           record.expires});
    } else {
      made.link = link;
    }
    return made;
  });
}

std::vector<Invitation> invitations(const Core& core, const Caller& caller,
                                    const std::string& group) {
  const auto found = core.grouper().ask(
      caller, [&](View& view) { return view.describe(group_to_fill(view, group)); });
  std::vector<Invitation> open;
  for (const auto& each : invitation_secrets.select(
           core.people.store, [&](const Reader&reader, const InvitationRecord&record) {
             return record.group_uuid == found.uuid && record.is_in_force(core.people, reader);
           }))
    open.push_back(describe(each, found.name.str()));
  std::ranges::sort(open, {}, &Invitation::expires);
  return open;
}

void withdraw_invitation(const Core& core, const Caller& caller, const std::string& group,
                         const std::string& id) {
  const auto found = invitation_secrets.select(core.people.store,
                                               [&](const Reader&, const InvitationRecord& each) {
                                                 return each.id.substr(0, short_id_size) == id;
                                               });
  core.grouper().change(caller, [&](Edit& edit) {
    const auto& node = group_to_fill(edit, group);
    if (found.empty() || found.front().group_uuid != edit.uuid(node) ||
        !invitation_secrets.find(edit.txn, found.front().id))
      throw Fault(faults::invalid_request, "{} has no open invitation {}.", quote(node.name()),
                  quote(id));
    void_invitation(edit.txn, found.front());
    core.trail.record(edit.txn, {"InvitationWithdrawn", node.name(), caller.label(),
                                 "To " + found.front().address});
  });
}

Invitation invitation_with(const Core& core, const Secret& token) {
  const auto record = core.people.store.read(
      [&](const Reader& reader) { return unused_invitation(core, reader, token); });
  return describe(record, core.grouper().ask({record.owner}, [&](View& view) {
    return group_of(view, record).name();
  }));
}

std::string accept_invitation(const Core& core, const Caller& caller, const Secret& token) {
  return as_inviter(core, token, [&](Edit& edit, const InvitationRecord& record) {
    const auto hers = core.people.account_of(edit.txn, caller.identity);
    auto local = hers && hers->idp_id == identity::own_idp_id
                     ? identity::find_local_account(edit.txn, hers->user_id)
                     : std::nullopt;
    if (local) {
      vouch_for_address(*local, record);
      identity::save_local_account(edit.txn, *local);
    }
    return admit(core, edit, record, caller.identity);
  });
}

std::string register_account(const Core& core, const Account& account, const Secret& password,
                             const std::optional<Secret>& invitation,
                             const std::vector<identity::Extra>& extras) {
  const auto& accounts = core.dorian.local_accounts;
  const dorian::Application application{account.user_id, account.contact, password};
  if (!invitation) return accounts.register_user(application, extras, identity::Shown::truly);
  const Caller inviter{invitation_with(core, *invitation).invited_by};
  auto draft = accounts.draft_application(application, extras, identity::Shown::truly);
  const auto group = as_inviter(core, *invitation, [&](Edit& edit, InvitationRecord record) {
    auto name = group_of(edit, record).name();
    vouch_for_address(draft, record);
    accounts.insert(edit.txn, draft, std::string(system_reporter),
                    fmt::format("Registered as {}, by an invitation to {} from {}",
                                name_of(draft.status), name, record.owner.str()));
    record.applicant = draft.user_id;
    record.applicants_person =
        identity::person_with(edit.txn, {identity::own_idp_id, draft.user_id}).value().id;
    record.expires = edit.now + wait_for_approval;
    invitation_secrets.update(edit.txn, record);
    return name;
  });
  if (draft.status == dorian::AccountStatus::pending &&
      core.people.has_role(inviter, Role::idp_admin)) {
    try {
      approve_account(core, inviter, draft.user_id);
      draft.status = dorian::AccountStatus::active;
    } catch (const Error& error) {
      log::write(log::Level::warning, "the invited {} waits for approval: {}", quote(draft.user_id),
                 error.what());
    }
  }
  if (draft.status != dorian::AccountStatus::active)
    return identity::applicant_text(draft) +
           fmt::format(" You join {} when it is approved.", group);
  core.grouper().change(inviter,
                        [&](Edit& edit) { settle(core, edit, identity::id_of(*invitation)); });
  return identity::applicant_text(draft) + fmt::format(" You are a member of {}.", group);
}

void settle_invitations(const Core& core) {
  invitation_secrets.erase_expired(core.people.store, core.people.clock.now());
  for (const auto& each : invitation_secrets.select(
           core.people.store, [](const Reader&, const InvitationRecord& record) {
             return !record.applicant.empty();
           })) {
    try {
      core.grouper().change({each.owner}, [&](Edit& edit) { settle(core, edit, each.id); });
    } catch (const Fault& fault) {
      core.people.store.write([&](Transaction& txn) {
        void_invitation(txn, each);
        core.trail.record(txn, {"InvitationWithdrawn", each.applicant, std::string(system_reporter),
                                fault.what()});
      });
    }
  }
}

}  // namespace gaards::people
