// The endpoints that a gateway calls itself.

#include "gsi/command/output.hpp"
#include "services/platform/web/form.hpp"
#include "services/vo/consent.hpp"
#include "services/vo/release.hpp"
#include "services/vo/scope_text.hpp"
#include "services/vo/service.hpp"

namespace gaards::vo {
namespace {

using container::Form;
using container::HttpRequest;
using container::HttpResponse;

HttpResponse json_reply(int status, const command::Row& row) {
  return {status, command::json_text(row), "application/json"};
}

HttpResponse error_reply(const Fault& fault) {
  const bool is_named = fault.type().space == oauth_error("").space;
  const bool is_denial = fault.kind() == FaultKind::denied;
  const std::string name(is_named    ? fault.type().name
                         : is_denial ? "invalid_token"
                                     : "invalid_request");
  auto reply =
      json_reply(is_denial ? 401 : 400, {{"error", name}, {"error_description", fault.what()}});
  if (is_denial) reply.headers.emplace_back("WWW-Authenticate", R"(Bearer error="invalid_token")");
  return reply;
}

HttpResponse serve_token(const Core& core, const Caller& caller, const std::string& vo,
                         const Form& form) {
  if (form.text("grant_type") != "authorization_code")
    throw Fault(oauth_error("unsupported_grant_type"), "Only authorization_code is supported.");
  const auto [token, grant] = redeem(core, caller, vo,
                                     {form.text("client_id"), form.secret("code"),
                                      form.text("redirect_uri"), form.secret("code_verifier")});
  return json_reply(
      200, {{"access_token", token.reveal()},
            {"token_type", "Bearer"},
            {"expires_in",
             std::chrono::floor<Duration>(grant.expires - core.dorian.clock.now()).count()},
            {"scope", scope_text(grant.scope)}});
}

Warrant warrant_of(const HttpRequest& request, const Form& form) {
  constexpr std::string_view scheme = "bearer ";
  if (!lower_ascii(request.authorization.substr(0, scheme.size())).starts_with(scheme))
    throw Fault(faults::permission_denied, "Give the access token in an Authorization header.");
  return {.token = Secret(request.authorization.substr(scheme.size())),
          .scope = parse_scope(form.text("scope"))};
}

HttpResponse serve_gateway(const Core& core, const std::string& vo, std::string_view endpoint,
                           const HttpRequest& request, const Caller& caller) {
  const auto form =
      or_fault(bad_request, "The request is refused", [&] { return Form::of(request); });
  if (endpoint == "/attributes")
    return {200, release_attributes(core, caller, vo, warrant_of(request, form)),
            "application/samlassertion+xml"};
  if (endpoint != "/token" && endpoint != "/credential" && endpoint != "/revoke")
    return container::refusal_page(404, "There is no such page.");
  if (request.method != "POST") throw Fault(bad_request, "Use POST.");
  if (caller.is_anonymous())
    throw Fault(oauth_error("invalid_client"), "Present the gateway's credential in TLS.");
  if (endpoint == "/token") return serve_token(core, caller, vo, form);
  if (endpoint == "/revoke") {
    give_up(core, caller, vo, form.secret("token"));
    return {200, "", "text/plain"};
  }
  std::optional<Duration> lifetime;
  if (form.has("lifetime"))
    lifetime = std::min(Duration(parse_integer(form.text("lifetime")).value_or(0)),
                        core.settings.lifetime);
  return {200,
          issue_credential(core, caller, vo, warrant_of(request, form), form.text("public_key"),
                           lifetime)
              .pem(),
          "application/x-pem-file"};
}

HttpResponse serve_metadata(const Core& core, const std::string& vo) {
  using Texts = std::vector<std::string>;
  core.dorian.store.read([&](const store::Reader& reader) { open_organisation(reader, vo); });
  const auto issuer = core.issuer_of(vo);
  return json_reply(200, {{"issuer", issuer},
                          {"authorization_endpoint", issuer + "/authorize"},
                          {"token_endpoint", issuer + "/token"},
                          {"revocation_endpoint", issuer + "/revoke"},
                          {"attributes_endpoint", issuer + "/attributes"},
                          {"credential_endpoint", issuer + "/credential"},
                          {"scopes_supported", Texts{"groups", "roles", "credential", "home"}},
                          {"response_types_supported", Texts{"code"}},
                          {"response_modes_supported", Texts{"query"}},
                          {"grant_types_supported", Texts{"authorization_code"}},
                          {"code_challenge_methods_supported", Texts{"S256"}},
                          {"token_endpoint_auth_methods_supported", Texts{"tls_client_auth"}},
                          {"revocation_endpoint_auth_methods_supported", Texts{"tls_client_auth"}},
                          {"authorization_response_iss_parameter_supported", true}});
}

}  // namespace

container::Page oauth_page(const Core& core, sso::SignOn& sign_on) {
  const auto serve = [&](const HttpRequest& request, const Caller& caller) {
    const auto path = container::path_of(request.target).substr(pages_path.size());
    const std::string vo(path.substr(0, path.find('/')));
    const auto endpoint = path.substr(vo.size());
    if (endpoint == "/authorize") return ask_consent(core, sign_on, vo, request, caller);
    try {
      return serve_gateway(core, vo, endpoint, request, caller);
    } catch (const Fault& fault) {
      return error_reply(fault);
    }
  };
  return {.serve = serve,
          .refuse = container::refusal_page,
          .reads_certificate = [](const HttpRequest& request) {
            return !container::path_of(request.target).ends_with("/authorize");
          }};
}

container::Page metadata_page(const Core& core) {
  return {[&core](const HttpRequest& request, const Caller&) {
            return serve_metadata(
                core, std::string(container::path_of(request.target).substr(metadata_path.size())));
          },
          [](int status, const std::string& reason) {
            return json_reply(status == 400 ? 404 : status, {{"error", reason}});
          }};
}

}  // namespace gaards::vo
