#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsi/x509/credential.hpp"

// What a virtual organisation's attribute authority says of a member.
namespace gaards::saml {

struct Membership {
  std::string vo;
  std::vector<std::string> attributes;  ///< Each is "group:NAME" or "role:NAME".
};

struct MembershipStatement {
  Membership membership;
  GridIdentity identity;
  Time until;

  /// Without the key of the certificate that is to carry it, it is worthless in any.
  std::optional<x509::Key> holder_key;
  std::string audience;

  /// Her institution's own signed assertion, to carry as Advice.
  std::string home_assertion;
};

/// A signed SAML 1.1 assertion.
std::string issue_membership(const MembershipStatement& statement,
                             const x509::Credential& authority, Digest digest, Time now);

/// What the assertion in an end-entity certificate says. Throws an Error with the reason unless
/// `authority` signed it, for this subject and this key, and it holds now.
Membership membership_in(const x509::Certificate& holder, const x509::Certificate& authority,
                         const Profile& profile, Time now);

}  // namespace gaards::saml
