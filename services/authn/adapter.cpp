#include <soapAuthenticationExtensionPortTypeSOAPBindingService.h>
#include <soapAuthenticationServicePortTypeSOAPBindingService.h>

#include "services/authn/authenticator.hpp"
#include "services/authn/service.hpp"
#include "services/core/identity/login_adapter.hpp"
#include "services/platform/soap/metadata.hpp"

namespace gaards::authn {
namespace {

using container::text;
using wire::take;

class AuthnAdapter final
    : public identity::LoginAdapter<AuthenticationServicePortTypeSOAPBindingService,
                                    Authenticator> {
 public:
  using LoginAdapter::LoginAdapter;

  int getLockedOutUsers(_authn__GetLockedOutUsersRequest*,
                        _authn__GetLockedOutUsersResponse& out) override {
    return reply(domain.locked_users(caller), out.LockedUserInfo);
  }
};

class AuthnExtensionAdapter final
    : public identity::KeyLoginAdapter<AuthenticationExtensionPortTypeSOAPBindingService,
                                       Authenticator> {
 public:
  using KeyLoginAdapter::KeyLoginAdapter;

  int enrolOneTimePassword(_xauthn__EnrolOneTimePasswordRequest* in,
                           _xauthn__EnrolOneTimePasswordResponse& out) override {
    return reply(domain.enrol(caller, {text(in->userId), take<Secret>(in->password)}), out.uri);
  }

  int removeOneTimePassword(_xauthn__RemoveOneTimePasswordRequest* in,
                            _xauthn__RemoveOneTimePasswordResponse&) override {
    domain.remove_enrolment(caller, text(in->userId));
    return SOAP_OK;
  }

  int unlockUser(_xauthn__UnlockUserRequest* in, _xauthn__UnlockUserResponse&) override {
    domain.unlock(caller, text(in->userId));
    return SOAP_OK;
  }

  int searchAudit(_xcommon__SearchAuditRequest* in, _xcommon__SearchAuditResponse& out) override {
    return reply(domain.search_audit(caller, take<AuditFilter>(in->filter)), out.record);
  }
};

template <class Concrete>
container::Service authn_service(Authenticator& authenticator, const PortType& port_type) {
  auto rules = operation_rules(access_rules);
  for (auto& each : rules)
    each.wants_credential =
        find_rule(access_rules, each.operation).role == Role::administrator_or_empty;
  return {port_type,
          std::move(rules),
          provider_failure,
          {provider_failure, legacy_fault(provider_failure.name)},
          container::dispatch_with<Concrete>(authenticator),
          {container::authentication_profiles(authenticator.profiles())}};
}

}  // namespace

container::Service standard_service(Authenticator& authenticator) {
  return authn_service<AuthnAdapter>(authenticator, authn_port);
}

container::Service extension_service(Authenticator& authenticator) {
  return authn_service<AuthnExtensionAdapter>(authenticator, authn_extension_port);
}

}  // namespace gaards::authn
