#pragma once

#include "model/authn/types.hpp"
#include "model/common/records_wire.hpp"

namespace gaards::wire {

template <>
struct Mapping<cred__BasicAuthentication> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.user_id, wire.userId);
    map(plain.secret, wire.password);
  }
};

template <>
struct Mapping<oldcred__BasicAuthenticationCredential> : Mapping<cred__BasicAuthentication> {};

template <>
struct Mapping<idp__BasicAuthCredential> : Mapping<cred__BasicAuthentication> {};

template <>
struct Mapping<oldcred__SAMLAssertion> {
  static void fields(auto& map, auto& plain, auto& wire) { map(plain, wire.xml); }
};

template <>
struct Mapping<cred__OneTimePassword> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.user_id, wire.userId);
    map(plain.secret, wire.oneTimePassword);
  }
};

template <>
struct Mapping<lockout__LockedUserInfo> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.user_id, wire.userId);
    map(plain.until, wire.until);
  }
};

/// A credential's class, which travels as xsi:type, stands for the kind of login.
inline cred__Credential* make_credential(Context& context, const authn::Login& login) {
  const auto made = [&]<class Concrete>(Concrete* credential) -> cred__Credential* {
    const Writer writer(context);
    writer(login, credential);
    return credential;
  };
  return login.kind == authn::Login::Kind::one_time_password
             ? made(static_cast<cred__OneTimePassword*>(nullptr))
             : made(static_cast<cred__BasicAuthentication*>(nullptr));
}

inline authn::Login take_login(const cred__Credential* credential) {
  if (const auto* basic = dynamic_cast<const cred__BasicAuthentication*>(credential)) {
    return take<authn::Login>(basic);
  }
  const auto* code = dynamic_cast<const cred__OneTimePassword*>(credential);
  auto login = take<authn::Login>(code);
  login.kind =
      code == nullptr ? authn::Login::Kind::unsupported : authn::Login::Kind::one_time_password;
  return login;
}

}  // namespace gaards::wire
