#pragma once

#include <soapStub.h>

#include "gsi/wire/mapping.hpp"
#include "model/vo/types.hpp"

namespace gaards::wire {

template <>
struct Mapping<xvo__Organisation> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.description, wire.description);
    map(plain.issuer, wire.issuer);
    map(plain.ca_certificate, wire.caCertificate);
    map(plain.authority_certificate, wire.authorityCertificate);
    map(plain.is_closed, wire.isClosed);
  }
};

template <>
struct Mapping<xvo__Assignment> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.role, wire.role);
    map(plain.subject, wire.subject);
  }
};

template <>
struct Mapping<xvo__Gateway> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.identity, wire.identity);
    map(plain.trust, wire.trust);
    map(plain.audience, wire.audience);
    map(plain.redirects, wire.redirect);
  }
};

template <>
struct Mapping<xvo__Warrant> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.assertion, wire.assertion);
    map(plain.token, wire.token);
    map(plain.scope, wire.scope);
  }
};

template <>
struct Mapping<xvo__Grant> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.id, wire.id);
    map(plain.vo, wire.vo);
    map(plain.gateway, wire.gateway);
    map(plain.trust, wire.trust);
    map(plain.scope, wire.scope);
    map(plain.given, wire.given);
    map(plain.expires, wire.expires);
  }
};

template <>
struct Mapping<xvo__UsePolicy> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.version, wire.version);
    map(plain.text, wire.text);
    map(plain.period_seconds, wire.periodSeconds);
  }
};

template <>
struct Mapping<xvo__Signature> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.identity, wire.identity);
    map(plain.version, wire.version);
    map(plain.signed_at, wire.signedAt);
    map(plain.lapses, wire.lapses);
    map(plain.is_current, wire.isCurrent);
  }
};

template <>
struct Mapping<_xvo__GetUsePolicyResponse> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.policy, wire.policy);
    map(plain.signature, wire.signature);
    map(plain.requires_mfa, wire.requiresMfa);
  }
};

}  // namespace gaards::wire
