#include <soapPeoplePortTypeSOAPBindingService.h>

#include "model/common/translation.hpp"
#include "model/people/wire.hpp"
#include "services/grouper/requests.hpp"
#include "services/people/accounts.hpp"
#include "services/people/applications.hpp"
#include "services/people/invitations.hpp"
#include "services/people/logins.hpp"
#include "services/people/lookup.hpp"
#include "services/platform/soap/adapter.hpp"

namespace gaards::people {
namespace {

using container::text;
using wire::take;

class PeopleAdapter final
    : public container::Adapter<PeoplePortTypeSOAPBindingService, const Core> {
 public:
  using Adapter::Adapter;

  int findPeople(_xpeople__FindPeopleRequest* in, _xpeople__FindPeopleResponse& out) override {
    return reply(find(domain, caller, in->name, take<bool>(in->wantsWarnings)), out.match);
  }

  int getPerson(_xpeople__GetPersonRequest* in, _xpeople__GetPersonResponse& out) override {
    return reply(overview(domain, caller, text(in->name)), out);
  }

  int getTotals(_xpeople__GetTotalsRequest*, _xpeople__GetTotalsResponse& out) override {
    return reply(totals(domain, caller), out.total);
  }

  int addAccount(_xpeople__AddAccountRequest* in, _xpeople__AddAccountResponse& out) override {
    return reply(add_account(domain, caller, take<Account>(in->account),
                             take<std::optional<Secret>>(in->password)),
                 out.isMailed);
  }

  int importAccounts(_xpeople__ImportAccountsRequest* in,
                     _xpeople__ImportAccountsResponse& out) override {
    return reply(
        import_accounts(domain, caller,
                        {text(in->batch), take<std::vector<Account>>(in->account), in->total},
                        {take<bool>(in->isDryRun), take<bool>(in->withoutMail)}),
        out);
  }

  int sendPasswordLink(_xpeople__SendPasswordLinkRequest* in,
                       _xpeople__SendPasswordLinkResponse&) override {
    send_password_link(domain, caller, text(in->userId));
    return SOAP_OK;
  }

  int registerAccount(_xpeople__RegisterAccountRequest* in,
                      _xpeople__RegisterAccountResponse& out) override {
    return reply(register_account(domain, take<Account>(in->account), take<Secret>(in->password),
                                  take<std::optional<Secret>>(in->invitation)),
                 out.message);
  }

  int requestAddressLink(_xpeople__RequestAddressLinkRequest*,
                         _xpeople__RequestAddressLinkResponse&) override {
    request_address_link(domain, caller);
    return SOAP_OK;
  }

  int confirmAddress(_xpeople__ConfirmAddressRequest* in,
                     _xpeople__ConfirmAddressResponse&) override {
    confirm_address(domain, caller, take<Secret>(in->token));
    return SOAP_OK;
  }

  int linkLogins(_xpeople__LinkLoginsRequest* in, _xpeople__LinkLoginsResponse& out) override {
    return reply(link_by_assertions(domain, take<Secret>(in->keptAssertion),
                                    take<Secret>(in->addedAssertion)),
                 out.person);
  }

  int unlinkLogin(_xpeople__UnlinkLoginRequest* in, _xpeople__UnlinkLoginResponse&) override {
    unlink_login(domain, caller, take<GridIdentity>(in->identity));
    return SOAP_OK;
  }

  int invite(_xpeople__InviteRequest* in, _xpeople__InviteResponse& out) override {
    return reply(people::invite(domain, caller, text(in->group), text(in->address),
                                take<std::optional<Time>>(in->until)),
                 out.invitation);
  }

  int getInvitations(_xpeople__GetInvitationsRequest* in,
                     _xpeople__GetInvitationsResponse& out) override {
    return reply(invitations(domain, caller, text(in->group)), out.invitation);
  }

  int withdrawInvitation(_xpeople__WithdrawInvitationRequest* in,
                         _xpeople__WithdrawInvitationResponse&) override {
    withdraw_invitation(domain, caller, text(in->group), text(in->id));
    return SOAP_OK;
  }

  int acceptInvitation(_xpeople__AcceptInvitationRequest* in,
                       _xpeople__AcceptInvitationResponse& out) override {
    return reply(accept_invitation(domain, caller, take<Secret>(in->token)), out.group);
  }

  int applyToJoin(_xpeople__ApplyToJoinRequest* in, _xpeople__ApplyToJoinResponse&) override {
    domain.grouper().change(caller, grouper::apply_to_join, take<grouper::GroupName>(in->group),
                            text(in->reason));
    return SOAP_OK;
  }

  int getApplications(_xpeople__GetApplicationsRequest* in,
                      _xpeople__GetApplicationsResponse& out) override {
    return reply(applications(domain, caller, text(in->group)), out.request);
  }

  int getAccessReport(_xpeople__GetAccessReportRequest* in,
                      _xpeople__GetAccessReportResponse& out) override {
    return reply(access_report(domain, caller, text(in->group),
                               grouper::required(take<std::optional<Time>>(in->day), "day")),
                 out.access);
  }

  int findGroupUses(_xpeople__FindGroupUsesRequest* in,
                    _xpeople__FindGroupUsesResponse& out) override {
    return reply(group_uses(domain, caller, text(in->group)), out.use);
  }
};

}  // namespace

container::Service service_of(const Core& core) {
  return {people_port,
          operation_rules(access_rules),
          faults::permission_denied,
          {faults::internal},
          [&core](const container::Invocation& call) {
            return faults::in_own_faults([&] { return PeopleAdapter(core, call).dispatch(); });
          }};
}

}  // namespace gaards::people
