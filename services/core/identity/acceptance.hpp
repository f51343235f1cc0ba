#pragma once

#include "gsi/saml/claims.hpp"
#include "services/core/identity/principal.hpp"

namespace gaards::identity {

/// An assertion that a trusted identity provider signed, for us, and that holds now.
struct AcceptedAssertion {
  IdpRecord idp;
  saml::Claims claims;
  saml::Person person;

  Proof proof() const { return {Method::assertion, claims.issued, idp.id, person}; }
};

/// Throws Error unless what a provider says of a person is fit to be kept.
void check_person(const saml::Person& person);

/// Throws InvalidAssertionFault with the cause. Whether it was used before is not looked at here.
AcceptedAssertion accept_assertion(const Core& core, std::string_view text);

/// The same for another service of this server: it must name `audience`, and be its bearer's.
AcceptedAssertion accept_assertion_for(const Core& core, std::string_view text,
                                       const std::string& audience);

/// Throws InvalidAssertionFault if it was put to this use before. From then on Dorian refuses it
/// too.
void spend_on(Transaction& txn, const AcceptedAssertion& assertion, const std::string& use);

/// Throws InvalidAssertionFault if the assertion may be used only once, and has been.
void require_unspent(const Reader& reader, const AcceptedAssertion& assertion);

void spend(const Core& core, Transaction& txn, const AcceptedAssertion& assertion);

/// Forgets the assertions that no setting could make valid again.
void prune_spent_assertions(const Core& core);

}  // namespace gaards::identity
