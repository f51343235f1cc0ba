#pragma once

#include <soapStub.h>

#include "gsi/wire/mapping.hpp"
#include "model/sso/types.hpp"

namespace gaards::wire {

template <>
struct Mapping<xsso__Detail> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.value, wire.value);
  }
};

template <>
struct Mapping<xsso__Session> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.user_id, wire.userId);
    map(plain.identity, wire.identity);
    map(plain.details, wire.detail);
    map(plain.groups, wire.group);
    map(plain.idle_until, wire.idleUntil);
    map(plain.expires, wire.expires);
  }
};

template <>
struct Mapping<_xsso__LoginResponse> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.token, wire.token);
    map(plain.session, wire.session);
  }
};

template <>
struct Mapping<xsso__Retry> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.plugin, wire.plugin);
    map(plain.hook, wire.hook);
    map(plain.subject, wire.subject);
    map(plain.attempts, wire.attempts);
    map(plain.cause, wire.cause);
  }
};

template <>
struct Mapping<xsso__Status> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.plugins, wire.plugin);
    map(plain.sessions, wire.sessions);
    map(plain.retries, wire.retry);
  }
};

template <>
struct Mapping<xsso__Account> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.user_id, wire.userId);
    map(plain.details, wire.detail);
  }
};

template <>
struct Mapping<xsso__Institution> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.sign_on_url, wire.signOnUrl);
  }
};

}  // namespace gaards::wire
