#include <algorithm>

#include "gsi/base/bytes.hpp"
#include "model/common/url.hpp"
#include "services/sso/browser.hpp"

namespace gaards::sso {
namespace {

using container::Form;
using container::html;
using container::Html;
using container::HttpRequest;
using container::HttpResponse;

constexpr std::string_view choice_cookie = "__Host-gaards-institution";
constexpr std::size_t longest_search = 1024;

/// A Response grows by a third in base64, and then by its escapes.
constexpr std::size_t largest_saml_form = 2 * saml::largest_response;

/// Only a path on this server, so that nobody can be sent elsewhere by way of a login.
std::string safe_next(const SignOn& sign_on, const std::string& next) {
  const bool is_plain =
      std::ranges::all_of(next, [](char c) { return c > ' ' && c <= '~' && c != '\\'; });
  return is_plain && next.starts_with('/') && !next.starts_with("//") && next.size() <= longest_next
             ? next
             : sign_on.home_page;
}

Attempt attempt_of(const Stranger& stranger, bool wants_mfa = false) {
  return {stranger.mark, wants_mfa};
}

Form login_form_of(const HttpRequest& request) {
  const bool is_saml =
      request.method == "POST" && container::path_of(request.target).ends_with("/saml");
  return or_fault(bad_request, "The request is refused", [&] {
    return is_saml
               ? Form::parse_encoded(request.body, container::most_fields, "", largest_saml_form)
               : Form::of(request);
  });
}

class LoginRequest {
 public:
  LoginRequest(SignOn& sign_on, const HttpRequest& request, const Caller& peer)
      : sign_on_(sign_on),
        request_(request),
        portal_{peer, "browser"},
        form_(login_form_of(request)) {}

  HttpResponse serve() const {
    const auto whole = container::path_of(request_.target);
    const auto path = whole.substr(login_path.size());
    if (path == "/metadata")
      return {200, institutions_.saml.metadata(), "application/samlmetadata+xml"};
    if (path == "/saml") {
      const auto code = institutions_.receive(form_.text("SAMLResponse"));
      return container::redirect_to(
          with_query(fmt::format("{}/finish", login_path), {{"code", code.reveal()}}));
    }
    if (path == "/finish")
      return arrive(institutions_.take(form_.secret("code"), attempt_of(stranger_)));
    if (whole.starts_with(federation::openid_return_path)) {
      const auto name = percent_decoded(whole.substr(federation::openid_return_path.size()));
      return arrive(institutions_.redeem(name, form_, attempt_of(stranger_)));
    }
    if (path == "/out") return sign_out();
    if (!path.empty()) return container::refusal_page(404, "There is no such page.");
    if (request_.method == "POST") return sign_in();
    const auto user = user_of(sign_on_, request_, portal_.caller, portal_.service);
    if (!user || wants_mfa_) return login_form("");
    return next_ == login_path ? container::html_page(200, "You are signed in", user->footer())
                               : container::redirect_to(next_);
  }

 private:
  Html kept_fields() const {
    return container::hidden("next", next_) + (wants_mfa_ ? container::hidden("mfa", "1") : Html());
  }

  Html form_start() const {
    return html(R"(<form method="post" action="{}">{}{})",
                {login_path, stranger_.form_guard(), kept_fields()});
  }

  Html institution_forms() const {
    const std::string words(trim(form_.text("q")));
    if (words.size() > longest_search)
      throw Fault(bad_request, "A search may have at most {} bytes.", longest_search);
    const auto found = institutions_.search(
        words, percent_decoded(container::cookie_of(request_, choice_cookie).reveal()));
    if (found.choices.empty() && !found.has_more && words.empty()) return {};
    Html options;
    for (const auto& each : found.choices)
      options += html(R"(<option value="{}">{}</option>)", {each.key, each.label});
    const auto choose =
        options.empty()
            ? Html()
            : html(R"({}<label>Your institution<select name="institution">{}</select></label>)"
                   R"(<button id="institution">Sign in there</button></form>)",
                   {form_start(), options});
    const std::string_view outcome = words.empty()     ? ""
                                     : options.empty() ? "No institution matches."
                                     : found.has_more  ? "More match than are listed. Add a word."
                                                       : "";
    return html(
        R"({}<form method="get" action="{}" role="search">{}<label>{}<input type="search" name="q" value="{}">)"
        R"(<small>Its name or domain, or your e-mail address</small></label>{}<button id="search">Search</button></form>)",
        {choose, login_path, kept_fields(),
         options.empty() ? "Find your institution" : "Find another", words,
         outcome.empty() ? Html() : html(R"(<p role="status">{}</p>)", {outcome})});
  }

  HttpResponse login_form(std::string_view problem) const {
    auto body = institution_forms();
    if (!body.empty()) body += html("<h2>Or with an account here</h2>");
    body += html(
        R"({}<label>User id<input name="username" value="{}" autocomplete="username" required></label>)"
        R"(<label>Password<input name="password" type="password" autocomplete="current-password" required></label>)"
        R"(<label>One-time code, if you use one<input name="code" inputmode="numeric" autocomplete="one-time-code"></label>)"
        R"(<button id="local">Sign in</button></form><nav class="pager"><a href="{}">Forgotten password</a>{}</nav>)",
        {form_start(), form_.text("username"), reset_path,
         sign_on_.application_page.empty()
             ? Html()
             : html(R"(<a href="{}">Request an account</a>)", {sign_on_.application_page})});
    return stranger_.remember(container::html_page(problem.empty() ? 200 : 400, "Sign in",
                                                   container::alert(problem) + body));
  }

  HttpResponse go_to(const std::string& key) const {
    const Stranger traveller(Secret(new_token().reveal() + "." + to_base64(next_)));
    auto response =
        container::redirect_to(institutions_.request_url(key, attempt_of(traveller, wants_mfa_)));
    return container::with_cookie(traveller.remember(std::move(response)), choice_cookie,
                                  Secret(percent_encoded(key)), std::chrono::days(365));
  }

  HttpResponse sign_in() const {
    try {
      stranger_.require_own(request_, form_);
      if (form_.has("institution")) return go_to(form_.text("institution"));
      const auto& code = form_.secret("code");
      const auto opened =
          sign_on_.sessions.log_in(portal_, form_.text("username"), form_.secret("password"),
                                   code.empty() ? std::nullopt : std::optional(code));
      return with_session(sign_on_, container::redirect_to(next_), opened.token);
    } catch (const Fault& fault) {
      return login_form(fault.what());
    }
  }

  HttpResponse arrive(const Arrival& arrival) const {
    const auto& mark = stranger_.mark.reveal();
    const auto next = safe_next(sign_on_, from_base64(mark.substr(mark.find('.') + 1)));
    return with_session(sign_on_, container::redirect_to(next),
                        sign_on_.sessions.log_in(portal_, arrival).token);
  }

  HttpResponse sign_out() const {
    auto response = container::redirect_to(std::string(login_path));
    const auto user = user_of(sign_on_, request_, portal_.caller, portal_.service);
    if (!user) return response;
    user->require_own(request_, form_);
    sign_on_.sessions.log_out(portal_, user->token);
    return with_session(sign_on_, std::move(response), {});
  }

  SignOn& sign_on_;
  const Institutions& institutions_ = sign_on_.institutions;
  const HttpRequest& request_;
  const PortalCall portal_;
  const Form form_;
  const std::string next_ = safe_next(sign_on_, form_.text("next"));
  const bool wants_mfa_ = form_.has("mfa");
  const Stranger stranger_{request_};
};

}  // namespace

container::Page login_page(SignOn& sign_on) {
  return {[&sign_on](const HttpRequest& request, const Caller& peer) {
            return LoginRequest(sign_on, request, peer).serve();
          },
          container::refusal_page};
}

}  // namespace gaards::sso
