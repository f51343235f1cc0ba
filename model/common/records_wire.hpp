#pragma once

#include <soapStub.h>

#include "gsi/wire/mapping.hpp"
#include "model/common/records.hpp"

namespace gaards::wire {

template <>
struct Mapping<xcommon__Notice> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.kind, wire.kind);
    map(plain.name, wire.name);
    map(plain.time, wire.time);
    map(plain.detail, wire.detail);
  }
};

template <>
struct Mapping<xcommon__InactiveIdentity> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.identity, wire.gridIdentity);
    map(plain.state, wire.state);
  }
};

template <>
struct Mapping<xcommon__AuditRecord> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.time, wire.time);
    map(plain.type, wire.type);
    map(plain.target, wire.target);
    map(plain.reporter, wire.reporter);
    map(plain.message, wire.message);
  }
};

template <>
struct Mapping<xcommon__AuditFilter> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.target, wire.target);
    map(plain.reporter, wire.reporter);
    map(plain.type, wire.type);
    map(plain.from, wire.from);
    map(plain.until, wire.until);
    map(plain.message, wire.message);
  }
};

/// For the several generated classes that spell a duration alike.
struct DurationMapping {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.hours, wire.hours);
    map(plain.minutes, wire.minutes);
    map(plain.seconds, wire.seconds);
  }
};

}  // namespace gaards::wire
