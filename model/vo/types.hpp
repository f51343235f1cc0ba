#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/named.hpp"
#include "gsi/base/secret.hpp"
#include "gsi/base/time.hpp"

// What virtual organisations and their clients exchange.
namespace gaards::vo {

struct Organisation {
  std::string name;
  std::string description;
  std::string issuer;  ///< Its OAuth authorisation server.
  std::string ca_certificate;
  std::string authority_certificate;
  bool is_closed = false;
};

struct Assignment {
  std::string role;
  std::string subject;  ///< A grid identity, or a group of the organisation's stem.
};

enum class Trust { partial, full };
constexpr auto enum_names(Trust) { return names("partial", "full"); }

struct Gateway {
  std::string name;  ///< Also its OAuth client id.
  GridIdentity identity;
  std::optional<Trust> trust = Trust::partial;
  std::optional<std::string> audience;  ///< By which institutions name it in their assertions.
  std::vector<std::string> redirects;
};

/// "credential", "home", and attributes: "group:NAME" and "role:NAME". A request may also have
/// "groups" and "roles", for all of hers.
using Scope = std::vector<std::string>;

/// What entitles a gateway: under full trust the user's assertion, or else an access token.
struct Warrant {
  std::optional<Secret> assertion;
  std::optional<Secret> token;
  Scope scope;  ///< Empty for all that it entitles to.
};

/// What a gateway may do in a user's name.
struct Grant {
  std::string id;
  std::string vo;
  std::string gateway;
  Trust trust = Trust::partial;
  Scope scope;
  Time given;
  Time expires;
};

/// The acceptable-use policy, which members must sign before they get anything.
struct UsePolicy {
  std::string version;
  std::string text;
  std::int64_t period_seconds = 0;  ///< How long a signature lasts.
};

/// Without one she has only an identity.
struct Signature {
  GridIdentity identity;
  std::optional<std::string> version;
  std::optional<Time> signed_at;
  std::optional<Time> lapses;
  bool is_current = false;  ///< It is of the present version, and has not lapsed.
};

struct PolicyStanding {
  std::optional<UsePolicy> policy;
  std::optional<Signature> signature;
  bool requires_mfa = false;
};

}  // namespace gaards::vo
