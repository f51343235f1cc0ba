#pragma once

#include "services/core/identity/asserted.hpp"
#include "services/core/identity/long_term.hpp"

// Where every login ends. A way of logging in checks its own evidence and states a Proof. The rest
// is the same for all: her account is found or made, and her provider's policy and her standing
// decide.
namespace gaards::identity {

enum class Method {
  password,       ///< Of a local account.
  directory,      ///< Her LDAP password, or a one-time code.
  assertion,      ///< Signed by her provider.
  session,        ///< She has signed in at this server's own pages.
  administrator,  ///< Nobody logged in: an administrator needs her identity.
};

/// Who her provider says she is, and how and when that was shown.
struct Proof {
  Method method = Method::administrator;
  Time time;
  std::int64_t idp_id = 0;
  saml::Person person;
  Asserted asserted;
};

Proof proof_of(const LocalAccount& account, Method method, Time now);

/// Someone who has logged in, and may act.
struct Principal {
  PersonId person;
  GridAccount account;  ///< Of her first login, whichever she has used.
  Method method = Method::administrator;
  Time proven;
  Time until;
  std::int64_t generation = 0;  ///< See generation_of.
  bool has_mfa = false;
};

/// Whether her browser's session, or her certificate, is from a login with several factors.
bool has_mfa(const Reader& reader, const Caller& caller);

/// Enrols and admits her. Throws PermissionDeniedFault or InvalidAssertionFault with the cause.
Principal log_in(const Core& core, const Proof& proof, Duration lifetime);

// Its two steps, for a caller with more to do in their transactions. An account that the first has
// made stays if the second refuses her, so that an administrator can approve it.

/// Finds or makes her account, and takes over the details that her provider gives.
GridIdentity enrol(const Core& core, Transaction& txn, const Proof& proof);
Principal admit(const Core& core, Transaction& txn, const GridIdentity& identity,
                const Proof& proof, Duration lifetime, const SpareKey& spare);

}  // namespace gaards::identity
