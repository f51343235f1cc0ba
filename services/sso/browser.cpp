#include "services/sso/browser.hpp"

#include <algorithm>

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

constexpr std::size_t longest_next = 2000;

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

/// Only a path on this server, so that nobody can be sent elsewhere by way of a login.
std::string safe_next(const SignOn& sign_on, const std::string& next) {
  const bool is_plain =
      std::ranges::all_of(next, [](char c) { return c > ' ' && c <= '~' && c != '\\'; });
  return is_plain && next.starts_with('/') && !next.starts_with("//") && next.size() <= longest_next
             ? next
             : sign_on.home_page;
}

std::string request_id_of(const Secret& attempt) {
  return "_" + derived(attempt, "request").reveal();
}

class LoginRequest {
 public:
  LoginRequest(SignOn& sign_on, const HttpRequest& request, const Caller& peer)
      : sign_on_(sign_on),
        request_(request),
        portal_{peer, "browser"},
        form_(or_fault(bad_request, "The request is refused", [&] { return Form::of(request); })) {}

  HttpResponse serve() const {
    const auto path = container::path_of(request_.target).substr(login_path.size());
    if (path == "/metadata")
      return {200, sign_on_.institutions.metadata(), "application/samlmetadata+xml"};
    if (path == "/saml") {
      const auto code = sign_on_.institutions.receive(form_.text("SAMLResponse"));
      return container::redirect_to(
          with_query(fmt::format("{}/finish", login_path), {{"code", code.reveal()}}));
    }
    if (path == "/finish") return finish_at_institution();
    if (path == "/out") return sign_out();
    if (!path.empty()) return container::refusal_page(404, "There is no such page.");
    if (request_.method == "POST") return sign_in();
    const auto user = user_of(sign_on_, request_, portal_.caller, portal_.service);
    if (!user) return login_form("");
    return next_ == login_path ? container::html_page(200, "You are signed in", user->footer())
                               : container::redirect_to(next_);
  }

 private:
  HttpResponse login_form(std::string_view problem) const {
    const auto start = html(R"(<form method="post" action="{}">{}{})",
                            {login_path, stranger_.form_guard(), container::hidden("next", next_)});
    Html choices;
    for (const auto& each : sign_on_.institutions.list())
      choices += html(R"(<option value="{}">{}</option>)", {each.name, each.name});
    auto body = container::alert(problem);
    if (!choices.empty()) {
      body += html(
          R"({}<label>Your institution<select name="institution">{}</select></label>)"
          R"(<button id="institution">Sign in there</button></form><h2>Or with an account here</h2>)",
          {start, choices});
    }
    body += html(
        R"({}<label>User id<input name="username" value="{}" autocomplete="username" required></label>)"
        R"(<label>Password<input name="password" type="password" autocomplete="current-password" required></label>)"
        R"(<label>One-time code, if you use one<input name="code" inputmode="numeric" autocomplete="one-time-code"></label>)"
        R"(<button id="local">Sign in</button></form><nav class="pager"><a href="{}">Forgotten password</a>{}</nav>)",
        {start, form_.text("username"), reset_path,
         sign_on_.application_page.empty()
             ? Html()
             : html(R"(<a href="{}">Request an account</a>)", {sign_on_.application_page})});
    return stranger_.remember(container::html_page(problem.empty() ? 200 : 400, "Sign in", body));
  }

  HttpResponse sign_in() const {
    try {
      stranger_.require_own(request_, form_);
      if (form_.has("institution")) {
        const Secret attempt(new_token().reveal() + "." + to_base64(next_));
        return with_cookie(container::redirect_to(sign_on_.institutions.request_url(
                               form_.text("institution"), request_id_of(attempt))),
                           attempt_cookie, attempt);
      }
      const auto& code = form_.secret("code");
      return signed_in(
          sign_on_.sessions.log_in(portal_, form_.text("username"), form_.secret("password"),
                                   code.empty() ? std::nullopt : std::optional(code)),
          next_);
    } catch (const Fault& fault) {
      return login_form(fault.what());
    }
  }

  HttpResponse finish_at_institution() const {
    const auto arrival =
        sign_on_.institutions.take(form_.secret("code"), request_id_of(stranger_.mark));
    const auto& attempt = stranger_.mark.reveal();
    return signed_in(sign_on_.sessions.log_in(portal_, arrival),
                     safe_next(sign_on_, from_base64(attempt.substr(attempt.find('.') + 1))));
  }

  HttpResponse signed_in(const OpenedSession& opened, const std::string& next) const {
    return with_cookie(with_cookie(container::redirect_to(next), attempt_cookie, {}),
                       session_cookie, cookie_for(sign_on_, opened.token));
  }

  HttpResponse sign_out() const {
    if (const auto user = user_of(sign_on_, request_, portal_.caller, portal_.service)) {
      user->require_own(request_, form_);
      sign_on_.sessions.log_out(portal_, user->token);
      return with_cookie(container::redirect_to(std::string(login_path)), session_cookie, {});
    }
    return container::redirect_to(std::string(login_path));
  }

  SignOn& sign_on_;
  const HttpRequest& request_;
  const PortalCall portal_;
  const Form form_;
  const std::string next_ = safe_next(sign_on_, form_.text("next"));
  const Stranger stranger_{request_};
};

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
    Caller caller{session.identity, peer.address};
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

container::Page login_page(SignOn& sign_on) {
  return {[&sign_on](const HttpRequest& request, const Caller& peer) {
            return LoginRequest(sign_on, request, peer).serve();
          },
          container::refusal_page};
}

}  // namespace gaards::sso
