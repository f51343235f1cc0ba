#include "clients/sso/client.hpp"

#include <soapSingleSignOnPortTypeSOAPBindingProxy.h>

#include "clients/port.hpp"
#include "model/sso/wire.hpp"

namespace gaards::sso {

using Proxy = SingleSignOnPortTypeSOAPBindingProxy;
using wire::take;

namespace {

void send_account(auto&& call, const Account& account, const std::optional<Secret>& password) {
  call.put(account.user_id, call.in.userId);
  call.put(account.details, call.in.detail);
  call.put(password, call.in.password);
  call.send();
}

}  // namespace

Client::Client(const std::string& url, ClientSecurity security, std::string service)
    : port_(open_port(url, std::move(security), sso_port)), service_(std::move(service)) {}

OpenedSession Client::log_in(const std::string& user_id, const Secret& password,
                             const std::optional<Secret>& code) {
  Call call(*port_, &Proxy::login);
  call.put(user_id, call.in.userId);
  call.put(password, call.in.password);
  call.put(code, call.in.code);
  call.put(service_, call.in.service);
  return take<OpenedSession>(call.send());
}

Session Client::resume(const Secret& token) {
  Call call(*port_, &Proxy::resumeSession);
  call.put(token, call.in.token);
  call.put(service_, call.in.service);
  return take<Session>(call.send().session);
}

x509::Credential Client::proxy(const Secret& token) {
  x509::Credential credential{{}, x509::Key::generate_rsa()};
  Call call(*port_, &Proxy::resumeSessionWithProxy);
  call.put(token, call.in.token);
  call.put(service_, call.in.service);
  call.put(credential.key.public_pem(), call.in.publicKey);
  for (const auto& pem : call.send().certificate)
    credential.chain.push_back(x509::Certificate::parse(pem));
  if (credential.chain.empty() || credential.certificate().public_key() != credential.key)
    throw Error("the server returned a proxy for another key");
  return credential;
}

void Client::log_out(const Secret& token) {
  Call call(*port_, &Proxy::logout);
  call.put(token, call.in.token);
  call.put(service_, call.in.service);
  call.send();
}

void Client::log(const std::optional<Secret>& token, const std::string& message) {
  Call call(*port_, &Proxy::logMessage);
  call.put(token, call.in.token);
  call.put(service_, call.in.service);
  call.put(message, call.in.message);
  call.send();
}

void Client::request_reset(const std::string& user_or_email) {
  Call call(*port_, &Proxy::requestPasswordReset);
  call.put(user_or_email, call.in.user);
  call.send();
}

void Client::reset_password(const Secret& token, const Secret& password) {
  Call call(*port_, &Proxy::resetPassword);
  call.put(token, call.in.token);
  call.put(password, call.in.password);
  call.send();
}

void Client::user_add(const Account& account, const std::optional<Secret>& password) {
  send_account(Call(*port_, &Proxy::userAdd), account, password);
}

void Client::user_mod(const Account& account, const std::optional<Secret>& password) {
  send_account(Call(*port_, &Proxy::userMod), account, password);
}

std::vector<Retry> Client::user_del(const std::string& user_id) {
  Call call(*port_, &Proxy::userDel);
  call.put(user_id, call.in.userId);
  return take<std::vector<Retry>>(call.send().retry);
}

void Client::group_add(const std::string& group) {
  Call call(*port_, &Proxy::groupAdd);
  call.put(group, call.in.group);
  call.send();
}

std::vector<Retry> Client::group_mod(const std::string& group, GroupAction action,
                                     const std::string& user_id) {
  Call call(*port_, &Proxy::groupMod);
  call.put(group, call.in.group);
  call.put(action, call.in.action);
  call.put(user_id, call.in.userId);
  return take<std::vector<Retry>>(call.send().retry);
}

std::vector<Retry> Client::group_del(const std::string& group) {
  Call call(*port_, &Proxy::groupDel);
  call.put(group, call.in.group);
  return take<std::vector<Retry>>(call.send().retry);
}

Status Client::status() {
  Call call(*port_, &Proxy::getStatus);
  return take<Status>(call.send().status);
}

std::vector<Account> Client::list() {
  Call call(*port_, &Proxy::listUsers);
  return take<std::vector<Account>>(call.send().account);
}

void Client::set_institution(const Institution& institution) {
  Call call(*port_, &Proxy::setInstitution);
  call.put(institution, call.in.institution);
  call.send();
}

std::vector<Institution> Client::institutions() {
  return take<std::vector<Institution>>(Call(*port_, &Proxy::getInstitutions).send().institution);
}

}  // namespace gaards::sso
