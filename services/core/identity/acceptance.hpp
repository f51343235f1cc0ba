#pragma once

#include "gsi/saml/response.hpp"
#include "services/core/identity/principal.hpp"

namespace gaards::identity {

/// An assertion that a trusted identity provider signed, for us, and that holds now.
struct AcceptedAssertion {
  IdpRecord idp;
  saml::Claims claims;
  saml::Person person;
  Asserted asserted;

  Proof proof() const { return {Method::assertion, claims.issued, idp.id, person, asserted}; }
};

/// Throws InvalidAssertionFault with the cause. Whether it was used before is not looked at here.
AcceptedAssertion accept_assertion(const Core& core, std::string_view text);

/// The same for another service of this server: it must name `audience`, and be its bearer's.
AcceptedAssertion accept_assertion_for(const Core& core, std::string_view text,
                                       const std::string& audience);

/// As that, for the assertion in a Response. `signed_assertion` gets it, if it is signed itself.
AcceptedAssertion accept_response(const Core& core, const saml::Response& response,
                                  const std::string& audience, saml::Response::OwnKey own_key,
                                  Secret& signed_assertion);

/// Throws InvalidAssertionFault if it was put to this use before. From then on Dorian refuses it
/// too.
void spend_on(Transaction& txn, const AcceptedAssertion& assertion, const std::string& use);

/// Throws InvalidAssertionFault if the assertion may be used only once, and has been.
void require_unspent(const Reader& reader, const AcceptedAssertion& assertion);

void spend(const Core& core, Transaction& txn, const AcceptedAssertion& assertion);

/// Forgets the assertions that no setting could make valid again.
void prune_spent_assertions(const Core& core);

}  // namespace gaards::identity
