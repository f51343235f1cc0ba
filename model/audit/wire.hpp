#pragma once

#include "model/audit/types.hpp"
#include "model/common/records_wire.hpp"

namespace gaards::wire {

template <>
struct Mapping<xaudit__Entry> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.number, wire.number);
    map(plain.source, wire.source);
    map(plain.record, wire.record);
  }
};

template <>
struct Mapping<xaudit__Checkpoint> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.number, wire.number);
    map(plain.link, wire.link);
  }
};

template <>
struct Mapping<xaudit__Verdict> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.head, wire.head);
    map(plain.problems, wire.problem);
  }
};

template <>
struct Mapping<_xaudit__SearchTrailRequest> {
  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.filter, wire.filter);
    map(plain.source, wire.source);
    map(plain.before, wire.before);
    map(plain.limit, wire.limit);
    map(plain.person, wire.person);
  }
};

}  // namespace gaards::wire
