#include "clients/authn/client.hpp"

#include <soapAuthenticationExtensionPortTypeSOAPBindingProxy.h>
#include <soapAuthenticationServicePortTypeSOAPBindingProxy.h>

#include "clients/audit_call.hpp"
#include "clients/authn/calls.hpp"

namespace gaards::authn {

using Proxy = AuthenticationServicePortTypeSOAPBindingProxy;
using Extension = AuthenticationExtensionPortTypeSOAPBindingProxy;

Client::Client(const std::string& url, ClientSecurity security)
    : ports_(std::make_shared<Ports>(url, std::move(security), authn_port, authn_extension_port)) {}

std::string Client::authenticate(const Login& login) {
  return call_authenticate<Proxy>(ports_->standard, login);
}

std::string Client::authenticate_with_key(const Login& login, const x509::Key& key,
                                          const std::string& audience) {
  return call_authenticate_with_key<Extension>(ports_->extension, login, key, audience);
}

Secret Client::enrol_one_time_password(const Login& login) {
  Call call(ports_->extension, &Extension::enrolOneTimePassword);
  call.put(login.user_id, call.in.userId);
  call.put(login.secret, call.in.password);
  return wire::take<Secret>(call.send().uri);
}

void Client::remove_one_time_password(const std::string& user_id) {
  Call call(ports_->extension, &Extension::removeOneTimePassword);
  call.put(user_id, call.in.userId);
  call.send();
}

std::vector<LockedUser> Client::locked_users() {
  Call call(ports_->standard, &Proxy::getLockedOutUsers);
  return wire::take<std::vector<LockedUser>>(call.send().LockedUserInfo);
}

void Client::unlock(const std::string& user_id) {
  call_unlock<Extension>(ports_->extension, user_id);
}

std::vector<AuditRecord> Client::search_audit(const AuditFilter& filter) {
  return call_search_audit<Extension>(ports_->extension, filter);
}

}  // namespace gaards::authn
