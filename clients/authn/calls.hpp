#pragma once

#include "clients/port.hpp"
#include "gsi/saml/names.hpp"
#include "model/authn/wire.hpp"

// The calls that Dorian and the Authentication Service have in common.
namespace gaards::authn {

template <class Proxy>
std::string call_authenticate(const Port& port, const Login& login) {
  Call call(port, &Proxy::authenticateUser);
  call.in.credential.Credential = wire::make_credential(call.context(), login);
  call.send();
  const auto assertion = call.payload().child(saml::version1_space, "Assertion");
  if (!assertion) throw Error("{} sent no assertion", port.url());
  return assertion.standalone();
}

template <class Proxy>
std::string call_authenticate_with_key(const Port& port, const Login& login, const x509::Key& key,
                                       const std::string& audience) {
  Call call(port, &Proxy::authenticateWithKey);
  call.in.credential = wire::make_credential(call.context(), login);
  call.put(key.public_pem(), call.in.publicKey);
  call.put(audience, call.in.audience);
  return wire::take<std::string>(call.send().assertion);
}

template <class Proxy>
void call_unlock(const Port& port, const std::string& user_id) {
  Call call(port, &Proxy::unlockUser);
  call.put(user_id, call.in.userId);
  call.send();
}

}  // namespace gaards::authn
