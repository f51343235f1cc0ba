#include <soapSingleSignOnPortTypeSOAPBindingService.h>

#include "model/sso/access.hpp"
#include "model/sso/wire.hpp"
#include "services/platform/soap/adapter.hpp"
#include "services/sso/sign_on.hpp"

namespace gaards::sso {
namespace {

using container::text;
using wire::take;

class SignOnAdapter final
    : public container::Adapter<SingleSignOnPortTypeSOAPBindingService, SignOn> {
 public:
  using Adapter::Adapter;

  int login(_xsso__LoginRequest* in, _xsso__LoginResponse& out) override {
    return reply(domain.sessions.log_in(portal(in), text(in->userId), take<Secret>(in->password),
                                        take<std::optional<Secret>>(in->code)),
                 out);
  }

  int resumeSession(_xsso__ResumeSessionRequest* in, _xsso__ResumeSessionResponse& out) override {
    return reply(domain.sessions.resume(portal(in), take<Secret>(in->token)), out.session);
  }

  int resumeSessionWithProxy(_xsso__ResumeSessionWithProxyRequest* in,
                             _xsso__ResumeSessionWithProxyResponse& out) override {
    const auto [session, chain] =
        domain.sessions.resume_with_proxy(portal(in), take<Secret>(in->token), text(in->publicKey));
    for (const auto& certificate : chain) out.certificate.push_back(certificate.pem());
    return reply(session, out.session);
  }

  int logout(_xsso__LogoutRequest* in, _xsso__LogoutResponse&) override {
    domain.sessions.log_out(portal(in), take<Secret>(in->token));
    return SOAP_OK;
  }

  int logMessage(_xsso__LogMessageRequest* in, _xsso__LogMessageResponse&) override {
    domain.sessions.log(portal(in), take<std::optional<Secret>>(in->token), text(in->message));
    return SOAP_OK;
  }

  int requestPasswordReset(_xsso__RequestPasswordResetRequest* in,
                           _xsso__RequestPasswordResetResponse&) override {
    domain.resets.request(caller, text(in->user));
    return SOAP_OK;
  }

  int resetPassword(_xsso__ResetPasswordRequest* in, _xsso__ResetPasswordResponse&) override {
    domain.resets.reset(caller, take<Secret>(in->token), take<Secret>(in->password));
    return SOAP_OK;
  }

  int userAdd(_xsso__UserAddRequest* in, _xsso__UserAddResponse&) override {
    return set_user(Hook::useradd, in);
  }
  int userMod(_xsso__UserModRequest* in, _xsso__UserModResponse&) override {
    return set_user(Hook::usermod, in);
  }

  int userDel(_xsso__UserDelRequest* in, _xsso__UserDelResponse& out) override {
    return reply(domain.commands.delete_user(caller, text(in->userId)), out.retry);
  }

  int groupAdd(_xsso__GroupAddRequest* in, _xsso__GroupAddResponse&) override {
    domain.commands.add_group(caller, text(in->group));
    return SOAP_OK;
  }

  int groupMod(_xsso__GroupModRequest* in, _xsso__GroupModResponse& out) override {
    return reply(
        domain.commands.change_group(caller, text(in->group), text(in->action), text(in->userId)),
        out.retry);
  }

  int groupDel(_xsso__GroupDelRequest* in, _xsso__GroupDelResponse& out) override {
    return reply(domain.commands.delete_group(caller, text(in->group)), out.retry);
  }

  int getStatus(_xsso__GetStatusRequest*, _xsso__GetStatusResponse& out) override {
    return reply(domain.commands.status(caller), out.status);
  }

  int listUsers(_xsso__ListUsersRequest*, _xsso__ListUsersResponse& out) override {
    return reply(domain.commands.list(caller), out.account);
  }

  int setInstitution(_xsso__SetInstitutionRequest* in, _xsso__SetInstitutionResponse&) override {
    domain.institutions.set(caller, take<Institution>(in->institution));
    return SOAP_OK;
  }

  int getInstitutions(_xsso__GetInstitutionsRequest*,
                      _xsso__GetInstitutionsResponse& out) override {
    return reply(domain.institutions.list(), out.institution);
  }

 private:
  PortalCall portal(const auto* in) const { return {caller, text(in->service)}; }

  int set_user(Hook hook, const auto* in) const {
    domain.commands.set_user(caller, hook, {text(in->userId), take<Details>(in->detail)},
                             take<std::optional<Secret>>(in->password));
    return SOAP_OK;
  }
};

}  // namespace

container::Service service_of(SignOn& sign_on) {
  auto rules = operation_rules(access_rules);
  if (sign_on.stack.slows_resuming()) make_costly(rules, {"resumeSession"});
  return {sso_port,
          std::move(rules),
          faults::permission_denied,
          {faults::internal},
          container::dispatch_with<SignOnAdapter>(sign_on)};
}

}  // namespace gaards::sso
