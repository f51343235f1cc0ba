#include "services/sso/browser.hpp"

#include <algorithm>

#include "clients/url.hpp"
#include "gsi/base/bytes.hpp"
#include "gsi/base/text.hpp"

namespace gaards::sso {
namespace {

using container::Form;
using container::html;
using container::Html;
using container::HttpRequest;
using container::HttpResponse;

// A browser takes a cookie with this prefix only from this very host, and only over TLS.
constexpr std::string_view session_cookie = "__Host-gaards-session";

/// A random value that ties a sign-in to the browser that began it, a dot, and where to go next.
constexpr std::string_view attempt_cookie = "__Host-gaards-attempt";

constexpr std::size_t longest_next = 2000;

Secret cookie_of(const HttpRequest& request, std::string_view name) {
  for (auto pair : split(request.cookie, ';')) {
    pair = trim(pair);
    if (pair.substr(0, pair.find('=')) == name && pair.size() > name.size())
      return Secret(std::string(pair.substr(name.size() + 1)));
  }
  return {};
}

/// An empty value removes it.
HttpResponse with_cookie(HttpResponse response, std::string_view name, const Secret& value) {
  response.headers.emplace_back("Set-Cookie",
                                fmt::format("{}={}; Path=/; Secure; HttpOnly; SameSite=Lax{}", name,
                                            value.reveal(), value.empty() ? "; Max-Age=0" : ""));
  return response;
}

Secret derived(const Secret& cookie, std::string_view purpose) {
  return Secret(to_hex(hmac_sha256(cookie, purpose)));
}

void require_guard(const HttpRequest& request, const Form& form, const Secret& cookie) {
  if (request.method != "POST" || cookie.empty() || form.secret("guard") != derived(cookie, "form"))
    throw Fault(faults::permission_denied,
                "This form has expired, or came from another site. Go back and load it again.");
}

/// Only a path on this server, so that nobody can be sent elsewhere by way of a login.
std::string safe_next(const std::string& next) {
  const bool is_plain =
      std::ranges::all_of(next, [](char c) { return c > ' ' && c <= '~' && c != '\\'; });
  return is_plain && next.starts_with('/') && !next.starts_with("//") && next.size() <= longest_next
             ? next
             : std::string(login_path);
}

std::string request_id_of(const Secret& attempt) {
  return "_" + derived(attempt, "request").reveal();
}

class LoginVisit {
 public:
  LoginVisit(SignOn& sign_on, const HttpRequest& request, const Caller& peer)
      : sign_on_(sign_on),
        request_(request),
        visit_{peer, "browser"},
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
    const auto user = user_of(sign_on_, request_, visit_.caller, visit_.service);
    if (!user) return login_form("");
    return next_ == login_path ? container::html_page(200, "You are signed in", user->footer())
                               : container::redirect_to(next_);
  }

 private:
  HttpResponse login_form(std::string_view problem) const {
    const auto attempt = attempt_.empty() ? new_token() : attempt_;
    const auto start =
        html(R"(<form method="post" action="{}">{}{})",
             {login_path, container::hidden("guard", derived(attempt, "form").reveal()),
              container::hidden("next", next_)});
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
        R"(<button id="local">Sign in</button></form><p><a href="{}">Forgotten password</a></p>)",
        {start, form_.text("username"), reset_path});
    return with_cookie(container::html_page(problem.empty() ? 200 : 400, "Sign in", body),
                       attempt_cookie, attempt);
  }

  HttpResponse sign_in() const {
    try {
      require_guard(request_, form_, attempt_);
      if (form_.has("institution")) {
        const Secret attempt(new_token().reveal() + "." + to_base64(next_));
        return with_cookie(container::redirect_to(sign_on_.institutions.request_url(
                               form_.text("institution"), request_id_of(attempt))),
                           attempt_cookie, attempt);
      }
      const auto& code = form_.secret("code");
      return signed_in(
          sign_on_.sessions.log_in(visit_, form_.text("username"), form_.secret("password"),
                                   code.empty() ? std::nullopt : std::optional(code)),
          next_);
    } catch (const Fault& fault) {
      return login_form(fault.what());
    }
  }

  HttpResponse finish_at_institution() const {
    const auto arrival = sign_on_.institutions.take(
        form_.secret("code"), attempt_.empty() ? "" : request_id_of(attempt_));
    const auto& attempt = attempt_.reveal();
    return signed_in(sign_on_.sessions.log_in(visit_, arrival),
                     safe_next(from_base64(attempt.substr(attempt.find('.') + 1))));
  }

  static HttpResponse signed_in(const OpenedSession& opened, const std::string& next) {
    return with_cookie(with_cookie(container::redirect_to(next), attempt_cookie, {}),
                       session_cookie, opened.token);
  }

  HttpResponse sign_out() const {
    if (const auto user = user_of(sign_on_, request_, visit_.caller, visit_.service)) {
      user->require_own(request_, form_);
      sign_on_.sessions.log_out(visit_, user->token);
      return with_cookie(container::redirect_to(std::string(login_path)), session_cookie, {});
    }
    return container::redirect_to(std::string(login_path));
  }

  SignOn& sign_on_;
  const HttpRequest& request_;
  const Visit visit_;
  const Form form_;
  const std::string next_ = safe_next(form_.text("next"));
  const Secret attempt_ = cookie_of(request_, attempt_cookie);
};

}  // namespace

Html BrowserUser::form_guard() const {
  return container::hidden("guard", derived(token, "form").reveal());
}

void BrowserUser::require_own(const HttpRequest& request, const Form& form) const {
  require_guard(request, form, token);
}

Html BrowserUser::footer() const {
  return html(
      R"(<hr><form method="post" action="{}/out"><p>You are {}.</p>{}<button id="sign-out">Sign out</button></form>)",
      {login_path, session.identity.str(), form_guard()});
}

std::optional<BrowserUser> user_of(const SignOn& sign_on, const HttpRequest& request,
                                   const Caller& peer, const std::string& service) {
  auto token = cookie_of(request, session_cookie);
  if (token.empty()) return std::nullopt;
  try {
    auto session = sign_on.sessions.resume({peer, service}, token);
    Caller caller{session.identity, peer.address};
    return BrowserUser{std::move(token), std::move(session), std::move(caller)};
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
            return LoginVisit(sign_on, request, peer).serve();
          },
          container::refusal_page};
}

}  // namespace gaards::sso
