#pragma once

#include <optional>

#include "gsi/base/time.hpp"
#include "gsi/wss/mechanism.hpp"
#include "gsi/x509/name.hpp"

namespace gaards {

/// How a server saw one call.
struct CallerDescription {
  std::optional<GridIdentity> identity;
  std::string transport;  ///< Such as "TLS 1.3".
  Mechanism mechanism = Mechanism::transport;
  std::optional<Protection> protection;
  std::optional<std::string> delegated_subject;
  std::optional<Time> delegated_until;

  static void fields(auto& map, auto& plain, auto& wire) {
    map(plain.identity, wire.identity);
    map(plain.transport, wire.transport);
    map(plain.mechanism, wire.mechanism);
    map(plain.protection, wire.protection);
    map(plain.delegated_subject, wire.delegatedSubject);
    map(plain.delegated_until, wire.delegatedUntil);
  }
};

}  // namespace gaards
