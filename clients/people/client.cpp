#include "clients/people/client.hpp"

#include <soapPeoplePortTypeSOAPBindingProxy.h>

#include "clients/port.hpp"
#include "model/people/wire.hpp"

namespace gaards::people {

using Proxy = PeoplePortTypeSOAPBindingProxy;
using wire::take;

namespace {

const auto& send_on_group(auto&& call, const std::string& group) {
  call.put(group, call.in.group);
  return call.send();
}

const auto& send_token(auto&& call, const Secret& token) {
  call.put(token, call.in.token);
  return call.send();
}

}  // namespace

Client::Client(const std::string& url, ClientSecurity security)
    : port_(open_port(url, std::move(security), people_port)) {}

std::vector<Match> Client::find(const std::vector<std::string>& names, bool wants_warnings) {
  std::vector<Match> matches;
  for (std::span rest(names); !rest.empty();
       rest = rest.subspan(std::min(rest.size(), most_names))) {
    Call call(*port_, &Proxy::findPeople);
    call.put(rest.first(std::min(rest.size(), most_names)), call.in.name);
    call.put(wants_warnings, call.in.wantsWarnings);
    std::ranges::move(take<std::vector<Match>>(call.send().match), std::back_inserter(matches));
  }
  if (matches.size() != names.size())
    throw Error("the server gave {} matches for {} names", matches.size(), names.size());
  return matches;
}

Overview Client::overview(const std::string& name) {
  Call call(*port_, &Proxy::getPerson);
  call.put(name, call.in.name);
  return take<Overview>(call.send());
}

std::vector<Total> Client::totals() {
  return take<std::vector<Total>>(Call(*port_, &Proxy::getTotals).send().total);
}

bool Client::add_account(const Account& account, const std::optional<Secret>& password) {
  Call call(*port_, &Proxy::addAccount);
  call.put(account, call.in.account);
  call.put(password, call.in.password);
  return take<bool>(call.send().isMailed);
}

Imported Client::import_accounts(const std::vector<Account>& accounts, const ImportOptions& options,
                                 const std::function<void(std::size_t)>& progress) {
  return send_in_parts(accounts, progress,
                       [&](const std::string& batch, std::span<const Account> part,
                           std::optional<std::size_t> total) {
                         Call call(*port_, &Proxy::importAccounts);
                         call.put(batch, call.in.batch);
                         call.put(part, call.in.account);
                         call.put(total, call.in.total);
                         call.put(options.is_dry_run, call.in.isDryRun);
                         call.put(options.without_mail, call.in.withoutMail);
                         return take<Imported>(call.send());
                       });
}

void Client::send_password_link(const std::string& user_id) {
  Call call(*port_, &Proxy::sendPasswordLink);
  call.put(user_id, call.in.userId);
  call.send();
}

std::string Client::register_account(const Account& account, const Secret& password,
                                     const std::optional<Secret>& invitation) {
  Call call(*port_, &Proxy::registerAccount);
  call.put(account, call.in.account);
  call.put(password, call.in.password);
  call.put(invitation, call.in.invitation);
  return take<std::string>(call.send().message);
}

void Client::request_address_link() { Call(*port_, &Proxy::requestAddressLink).send(); }

void Client::confirm_address(const Secret& token) {
  send_token(Call(*port_, &Proxy::confirmAddress), token);
}

Person Client::link_logins(const Secret& kept_assertion, const Secret& added_assertion) {
  Call call(*port_, &Proxy::linkLogins);
  call.put(kept_assertion, call.in.keptAssertion);
  call.put(added_assertion, call.in.addedAssertion);
  return take<Person>(call.send().person);
}

void Client::unlink_login(const GridIdentity& identity) {
  Call call(*port_, &Proxy::unlinkLogin);
  call.put(identity, call.in.identity);
  call.send();
}

Invitation Client::invite(const std::string& group, const std::string& address,
                          std::optional<Time> until) {
  Call call(*port_, &Proxy::invite);
  call.put(address, call.in.address);
  call.put(until, call.in.until);
  return take<Invitation>(send_on_group(call, group).invitation);
}

std::vector<Invitation> Client::invitations(const std::string& group) {
  return take<std::vector<Invitation>>(
      send_on_group(Call(*port_, &Proxy::getInvitations), group).invitation);
}

void Client::withdraw_invitation(const std::string& group, const std::string& id) {
  Call call(*port_, &Proxy::withdrawInvitation);
  call.put(id, call.in.id);
  send_on_group(call, group);
}

std::string Client::accept_invitation(const Secret& token) {
  return take<std::string>(send_token(Call(*port_, &Proxy::acceptInvitation), token).group);
}

void Client::apply_to_join(const std::string& group, const std::string& reason) {
  Call call(*port_, &Proxy::applyToJoin);
  call.put(reason, call.in.reason);
  send_on_group(call, group);
}

std::vector<JoinRequest> Client::applications(const std::string& group) {
  return take<std::vector<JoinRequest>>(
      send_on_group(Call(*port_, &Proxy::getApplications), group).request);
}

std::vector<Access> Client::access_report(const std::string& group, Time day) {
  Call call(*port_, &Proxy::getAccessReport);
  call.put(day, call.in.day);
  return take<std::vector<Access>>(send_on_group(call, group).access);
}

std::vector<Notice> Client::group_uses(const std::string& group) {
  return take<std::vector<Notice>>(send_on_group(Call(*port_, &Proxy::findGroupUses), group).use);
}

}  // namespace gaards::people
