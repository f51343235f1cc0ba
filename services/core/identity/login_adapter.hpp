#pragma once

#include "gsi/x509/key.hpp"
#include "model/authn/wire.hpp"
#include "services/core/identity/binding.hpp"
#include "services/platform/soap/adapter.hpp"

// The operations that Dorian and the Authentication Service both answer. `Domain` has
// `authenticate(caller, login, binding)`, which returns an assertion.
namespace gaards::identity {

template <class Skeleton, class Domain>
class LoginAdapter : public container::Adapter<Skeleton, Domain> {
 public:
  using container::Adapter<Skeleton, Domain>::Adapter;

  int authenticateUser(_authn__AuthenticateUserRequest* in,
                       _authn__AuthenticateUserResponse& out) override {
    const auto login = wire::take_login(in->credential.Credential);
    out.__any = this->call.context.literal(this->domain.authenticate(this->caller, login, {}));
    return SOAP_OK;
  }

  int authenticate(_oldauthn__AuthenticateRequest* in,
                   _oldauthn__AuthenticateResponse& out) override {
    const auto* credential = in->credential.Credential;
    try {
      if (credential == nullptr || credential->BasicAuthenticationCredential == nullptr ||
          credential->CredentialExtension != nullptr) {
        throw Fault(authn::invalid_credential,
                    "This operation takes a user id and a password only.");
      }
      const auto login = wire::take<authn::Login>(credential->BasicAuthenticationCredential);
      return this->reply(this->domain.authenticate(this->caller, login, {}), out.SAMLAssertion);
    } catch (const Fault& fault) {
      const auto type =
          fault.is(authn::credential_not_supported) ? authn::provider_failure : fault.type();
      throw fault.as(authn::legacy_fault(type.name));
    }
  }
};

template <class Skeleton, class Domain>
class KeyLoginAdapter : public container::Adapter<Skeleton, Domain> {
 public:
  using container::Adapter<Skeleton, Domain>::Adapter;

  int authenticateWithKey(_xauthn__AuthenticateWithKeyRequest* in,
                          _xauthn__AuthenticateWithKeyResponse& out) override {
    const auto key = or_fault(authn::invalid_credential, "The public key cannot be used", [&] {
      return x509::Key::parse_public(container::text(in->publicKey));
    });
    const Binding binding{key, container::text(in->audience)};
    return this->reply(
        this->domain.authenticate(this->caller, wire::take_login(in->credential), binding),
        out.assertion);
  }
};

}  // namespace gaards::identity
