#include "services/sso/browser.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/text.hpp"
#include "model/common/url.hpp"

namespace gaards::sso {
namespace {

using container::Form;
using container::html;
using container::Html;
using container::HttpRequest;
using container::HttpResponse;

using container::cookie_of;
using container::with_cookie;

constexpr std::string_view session_cookie = "__Host-gaards-session";
constexpr std::string_view attempt_cookie = "__Host-gaards-attempt";

Secret derived(const Secret& cookie, std::string_view purpose) {
  return Secret(to_hex(hmac_sha256(cookie, purpose)));
}

/// Portals know a session's token, and must not be able to pose as her browser: there she can get
/// credentials, consent and administer. So the cookie also has a MAC that only signing in gives.
Secret cookie_for(const SignOn& sign_on, const Secret& token) {
  return Secret(token.reveal() + "." + derived(sign_on.cookie_key, token.reveal()).reveal());
}

Secret mark_of(const HttpRequest& request) {
  auto mark = cookie_of(request, attempt_cookie);
  return mark.empty() ? new_token() : mark;
}

void require_guard(const HttpRequest& request, const Form& form, const Secret& cookie) {
  if (request.method != "POST" || form.secret("guard") != derived(cookie, "form"))
    throw Fault(faults::permission_denied,
                "This form has expired, or came from another site. Go back and load it again.");
}

}  // namespace

Stranger::Stranger(const HttpRequest& request) : mark(mark_of(request)) {}

Html Stranger::form_guard() const {
  return container::hidden("guard", derived(mark, "form").reveal());
}

void Stranger::require_own(const HttpRequest& request, const Form& form) const {
  require_guard(request, form, mark);
}

HttpResponse Stranger::remember(HttpResponse response) const {
  return with_cookie(std::move(response), attempt_cookie, mark);
}

Html BrowserUser::form_guard() const {
  return container::hidden("guard", derived(cookie, "form").reveal());
}

void BrowserUser::require_own(const HttpRequest& request, const Form& form) const {
  require_guard(request, form, cookie);
}

Html BrowserUser::footer() const {
  return html(
      R"(<hr><form method="post" action="{}/out"><p>You are {}.</p>{}<button id="sign-out">Sign out</button></form>)",
      {login_path, session.identity.str(), form_guard()});
}

std::optional<BrowserUser> user_of(const SignOn& sign_on, const HttpRequest& request,
                                   const Caller& peer, const std::string& service) {
  auto cookie = cookie_of(request, session_cookie);
  Secret token(cookie.reveal().substr(0, cookie.reveal().find('.')));
  if (cookie != cookie_for(sign_on, token)) return std::nullopt;
  try {
    auto session = sign_on.sessions.resume({peer, service}, token);
    Caller caller{
        .identity = session.identity, .address = peer.address, .has_mfa_session = session.has_mfa};
    return BrowserUser{std::move(cookie), std::move(token), std::move(session), std::move(caller)};
  } catch (const Fault& fault) {
    if (!fault.is(faults::invalid_session)) throw;
    return std::nullopt;
  }
}

HttpResponse sign_in_first(const HttpRequest& request) {
  if (request.target.size() > longest_next)
    throw Fault(bad_request, "The address is longer than the limit of {}.", longest_next);
  return container::redirect_to(with_query(
      std::string(login_path), {{"next", request.method == "POST" ? "" : request.target}}));
}

Html step_up_link(const std::string& next) {
  return html(R"(<p><a href="{}">Sign in again, with a second factor</a></p>)",
              {with_query(std::string(login_path), {{"mfa", "1"}, {"next", next}})});
}

HttpResponse with_session(const SignOn& sign_on, HttpResponse response, const Secret& token) {
  return with_cookie(with_cookie(std::move(response), attempt_cookie, {}), session_cookie,
                     token.empty() ? token : cookie_for(sign_on, token));
}

}  // namespace gaards::sso
