#pragma once

#include <soapStub.h>

#include "gsi/wire/mapping.hpp"
#include "model/access/types.hpp"

namespace gaards::wire {

template <>
struct Mapping<xaccess__Asker> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.identity, wire.identity);
    map(plain.token, wire.token);
    map(plain.certificate, wire.certificate);
  }
};

template <>
struct Mapping<xaccess__Question> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.resource, wire.resource);
    map(plain.operation, wire.operation);
  }
};

template <>
struct Mapping<xaccess__Decision> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.allowed, wire.allowed);
    map(plain.reasons, wire.reason);
  }
};

template <>
struct Mapping<xaccess__Role> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.operations, wire.operation);
    map(plain.operations_if_owner, wire.operationIfOwner);
  }
};

template <>
struct Mapping<xaccess__ResourceType> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.name, wire.name);
    map(plain.roles, wire.role);
    map(plain.owner_operations, wire.ownerOperation);
  }
};

template <>
struct Mapping<xaccess__Evaluator> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.kind, wire.kind);
    map(plain.operations, wire.operation);
    map(plain.argument, wire.argument);
    map(plain.url, wire.url);
  }
};

template <>
struct Mapping<xaccess__Policy> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.resource, wire.resource);
    map(plain.combinator, wire.combinator);
    map(plain.evaluators, wire.evaluator);
  }
};

template <>
struct Mapping<xaccess__Right> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.resource, wire.resource);
    map(plain.role, wire.role);
    map(plain.subject, wire.subject);
    map(plain.is_exception, wire.isException);
  }
};

template <>
struct Mapping<xaccess__Ownership> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.resource, wire.resource);
    map(plain.owner, wire.owner);
  }
};

template <>
struct Mapping<_xaccess__FindRulesResponse> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.policies, wire.policy);
    map(plain.rights, wire.right);
    map(plain.ownerships, wire.ownership);
  }
};

}  // namespace gaards::wire
